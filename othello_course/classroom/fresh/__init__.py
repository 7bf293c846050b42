"""A fresh problem for each lesson. Each file has the form of a teacher's own: docs/marking.md."""
