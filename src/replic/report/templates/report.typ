#let report = json("content.json")
#let sans = "DejaVu Sans"
#let soft = rgb("#59636e")
#let hues = ("reproduced": "#00795a", "close": "#0068a3", "differs": "#b84a00", "not checked": "#6b737c")
#let tints = ("reproduced": "#e6f5ef", "close": "#e3f0f9", "differs": "#fde9db", "not checked": "#f0f1f3")

#set document(title: "Replication report", date: none)
#set page(paper: "a4", margin: (x: 1.9cm, y: 2cm), numbering: "1")
#set text(font: ("Libertinus Serif", "DejaVu Serif", sans), size: 10.5pt, fill: rgb("#1d2329"))
#show heading: set text(font: sans)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 9pt)
#show heading.where(level: 2): set block(above: 2em, below: 0.9em)
#show link: set text(fill: rgb(hues.close))

#let small(body) = text(font: sans, size: 7.3pt, fill: soft, body)
#let part(name) = block(sticky: true, above: 1.5em, below: 0.8em, small(strong(upper(name))))
#let banner(body) = block(
  width: 100%, inset: 7pt, fill: rgb("#fff6e0"), stroke: (left: 2.5pt + rgb("#e69f00")), text(font: sans, size: 8pt, body),
)

#let judged(body, verdict) = {
  if verdict == "" { return body }
  set text(fill: rgb(hues.at(verdict)), weight: if verdict == "differs" { "bold" } else { "regular" })
  if verdict == "close" { body = underline(stroke: (dash: "dotted"), offset: 0.2em, body) }
  if verdict in ("close", "differs") { highlight(fill: rgb(tints.at(verdict)), body) } else { body }
}

// Numbers never wrap and labels do. A table that is still too wide is set smaller.
#let ruled(count, head, body) = layout(page => {
  let typeset(size, cells, columns) = {
    set text(font: sans, size: size)
    set par(leading: 0.5em)
    table(
      columns: columns,
      align: (x, y) => if x == 0 { left } else { right },
      inset: (x: 0.5em, y: 0.42em),
      stroke: (x, y) => (top: 0.3pt + rgb("#e4e7ea")),
      ..cells,
    )
  }
  let widest(x) = calc.max(0pt, ..body.filter(row => row.len() == count).map(row => {
    measure(text(font: sans, size: 7.3pt, row.at(x))).width
  })) + 7.4pt
  let widths = range(count).map(widest)
  for row in head {
    let x = 0
    for (name, span) in row {
      let wide(words) = measure(text(font: sans, size: 7.3pt, strong(words))).width
      let needed = calc.max(wide(name) / 2.4, calc.min(wide(name), 40pt), ..name.split(" ").map(wide)) + 7.5pt
      let short = needed - widths.slice(x, x + span).sum()
      if short > 0pt { for k in range(x, x + span) { widths.at(k) += short / span } }
      x += span
    }
  }
  let numbers = widths.slice(1).sum(default: 0pt)
  widths.at(0) = calc.min(widths.at(0), calc.max(page.width - numbers, 100pt))
  let factor = calc.min(1, page.width / widths.sum())
  let header = head.enumerate().map(((y, row)) => row.enumerate().map(((x, (name, span))) => table.cell(
    colspan: span,
    stroke: (top: none),
    align: bottom + if x == 0 { left } else if span > 1 { center } else { right },
    if y == 0 { strong(name) } else { text(fill: soft, name) },
  )))
  let rule = table.hline(stroke: 0.8pt)
  let cells = (table.header(rule, ..header.flatten(), table.hline(stroke: 0.5pt)), ..body.flatten(), rule)
  let spare = calc.min(10pt, (page.width - widths.sum() * factor) / count)
  typeset(7.3pt * factor, cells, widths.map(each => each * factor + spare))
})

#let unbroken(lines) = [#lines.map(line => box(line)).join(linebreak())]
#let compared(item) = {
  let head = (((item.stub, 1), ..item.columns.map(each => (each.name, if each.compared { 2 } else { 1 }))),)
  if item.tally != "" {
    let sides = item.columns.map(each => if each.compared { ("paper", "rebuilt") } else { ("rebuilt",) })
    head.push(("", ..sides.flatten()).map(name => (name, 1)))
  }
  let body = ()
  for panel in item.panels {
    if panel.name != "" {
      body.push((table.header(level: 2, table.cell(colspan: item.width, fill: rgb("#f3f5f7"), strong(panel.name))),))
    }
    for row in panel.rows {
      let cells = (table.cell(breakable: false, row.label),)
      for entry in row.entries {
        if entry.paper != none { cells.push(text(fill: soft, unbroken(entry.paper.map(line => if line == "" { hide[0] } else { line })))) }
        cells.push(unbroken(entry.rebuilt.map(line => line.map(value => {
          judged(value.text, value.verdict)
          if value.mark != "" { super(typographic: false, value.mark) }
        }).join(" "))))
      }
      body.push(cells)
    }
  }
  block(breakable: body.len() > 18, ruled(item.width, head, body))
  set par(spacing: 0.8em, leading: 0.45em)
  if item.footnote != "" { par(small(item.footnote)) }
  for note in item.notes {
    par(small[#for each in note.claims [#judged(each.verdict, each.verdict) #emph(each.names + ".") ]#note.text])
  }
}

#let exhibit(study, item) = {
  [#heading(level: 2, item.title)#label(study + "-" + item.name)]
  let tags = ()
  if item.simulated { tags.push(highlight(fill: rgb("#fff0cc"), text(fill: rgb("#7a5200"), strong[SIMULATED DATA]))) }
  if item.tally != "" { tags.push(item.tally) }
  if tags != () { block(sticky: true, below: 0.8em, small(tags.join(h(0.8em)))) }
  if item.caption != "" { block(sticky: true, item.caption) }
  if item.picture != none { block(sticky: true, image(item.picture, width: 92%, alt: item.title)) } else { compared(item) }
  if item.chain != () {
    let raw = item.chain.map(link => link.raw.map(file => file.name.split(regex("[:/]")).last())).flatten().dedup()
    block(above: 0.9em, par(leading: 0.45em, small[
      Made #if raw != () [from #raw.join(", ", last: " and ")] in #item.chain.len() steps, which
      #strong("replic explain " + study + "/" + item.name) prints.
    ]))
  }
}

#small(strong[replic])
#block(above: 0.8em, text(font: sans, size: 22pt, strong[Replication report]))
#text(size: 12.5pt, report.lead)
#if report.banner != "" { banner(report.banner) }
#grid(columns: (1fr,) * 4, gutter: 7pt, inset: 7pt, ..report.cards.map(card => grid.cell(
  fill: rgb(tints.at(card.verdict)),
  stroke: (top: 2.5pt + rgb(hues.at(card.verdict))),
  text(font: sans)[
    #text(size: 17pt, fill: rgb(hues.at(card.verdict)), strong(card.count)) \
    #text(size: 8.5pt, strong(card.verdict)) \
    #par(leading: 0.4em, small(card.meaning))
  ],
)))
#grid(columns: (5fr, 2fr, 5fr, auto), gutter: 9pt, align: horizon, ..report.studies.map(study => (
  link(label("study:" + study.study), study.title),
  grid(
    columns: study.counts.values().map(count => count * 1fr),
    ..study.counts.keys().map(name => rect(width: 100%, height: 5pt, fill: rgb(hues.at(name)))),
  ),
  small(study.tally),
  context small[p. #locate(label("study:" + study.study)).page()],
)).flatten())
#for study in report.studies.filter(each => each.warning != "") { banner[#strong(study.title + ".") #study.warning] }

#let found = report.studies.filter(each => each.findings != ())
#if found != () [= Findings]
#for study in found {
  part(study.title)
  list(spacing: 0.9em, ..study.findings.map(finding => {
    let target = label(study.study + "-" + finding.exhibit)
    [#strong(finding.title) #finding.text #context link(target)[Evidence,~p.~#locate(target).page()]]
  }))
}

#for study in report.studies {
  pagebreak()
  [#heading(study.title)#label("study:" + study.study)]
  text(fill: soft, emph(study.paper))
  if study.warning != "" { banner(study.warning) }
  if study.question != "" { part("Question") + par(study.question) }
  part("Method")
  for paragraph in study.method { par(paragraph) }
  part("Sample")
  par(study.data)
  ruled(3, (("Cleaning step", "Rows left", "Dropped").map(name => (name, 1)),), study.ledger)
  for item in study.exhibits { exhibit(study.study, item) }
  if study.graph != "" {
    heading(level: 2)[The rules behind these exhibits]
    block(sticky: true, small(report.graph_note))
    layout(page => {
      let graph = image.with(bytes(study.graph), format: "svg")
      let natural = measure(graph())
      graph(width: natural.width * calc.min(0.65, page.width / natural.width, 20cm / natural.height))
    })
  }
}
