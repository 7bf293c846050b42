"""Files of games. A format's module turns them into Transcripts, which `checking` plays."""
