<style>
.d{font:16px Helvetica,Arial,sans-serif;text-anchor:middle;color:#787878;fill:currentColor}
.blue{color:#27b}.orange{color:#c25400}.green{color:#00855f}.white{color:#fff}
.line,.arrow{fill:none;stroke:currentColor;stroke-width:2}.thick{stroke-width:4}.dashed{stroke-dasharray:5 4}
.pale{fill-opacity:.16}.small{font-size:14px}.sub{font-size:12px}
.bold{font-weight:bold}.italic{font-style:italic}.start{text-anchor:start}.end{text-anchor:end}
.arrow{marker-end:url(#grey)}.blue.arrow,.blue .arrow{marker-end:url(#blue)}
.orange.arrow,.orange .arrow{marker-end:url(#orange)}.green.arrow,.green .arrow{marker-end:url(#green)}
marker{overflow:visible}
</style>
<defs class="d"><path id="head" d="M1.5 0l-5-2.5v5z"/>
<marker id="grey" orient="auto"><use href="#head"/></marker>
<marker id="blue" orient="auto"><use href="#head" class="blue"/></marker>
<marker id="orange" orient="auto"><use href="#head" class="orange"/></marker>
<marker id="green" orient="auto"><use href="#head" class="green"/></marker></defs>
