#let report = json(bytes(sys.inputs.report))
#let (ink, grey, navy, blue) = ("#1c2733", "#566270", "#0b3c5d", "#0068a3").map(rgb)
#let (rule, wash) = (0.5pt + rgb("#d9e0e7"), rgb("#f1f5f9"))
#let is-brief = report.most_pages != none
#let aside(body) = text(size: 8.5pt, fill: grey, body)

#set document(title: report.site + ": " + report.title, date: none)
#set text(font: ("Source Sans Pro", "DejaVu Sans"), size: 10pt, fill: ink, lang: report.language.slice(0, 2))
#set par(leading: 0.55em, spacing: 0.9em)
#set list(spacing: 0.8em)
#set enum(spacing: 0.8em, numbering: n => text(weight: "bold", fill: blue)[#n.])
#set page(paper: "a4", margin: (x: 18mm, top: 16mm, bottom: 19mm), footer: context aside(grid(
  columns: (1fr, auto), gutter: 1em,
  [#report.site · #report.title],
  [#report.words.page #counter(page).display() #report.words.of #counter(page).final().first()],
)))
#show heading: set text(fill: navy)
#show heading.where(level: 1): it => block(
  width: 100%, above: 22pt, below: 10pt, inset: (bottom: 5pt), stroke: (bottom: 1pt + navy), sticky: true,
  text(size: 15pt, it.body),
)
#show heading.where(level: 2): set block(above: 16pt, below: 8pt)
#show heading.where(level: 2): set text(size: 11.5pt)

// These stay on one line: a number with its unit, a sum with its millions, a unit such as (h/year), and a tag such
// as TG-C, whose hyphen Portuguese would repeat after a break.
#show regex("\b\d[\d.,/]* (kV|MVA|MW|MWh|km|h)\b"): box
#show regex("[^ ]{0,12}\d [mb]il(lion|hão|hões)\b"): box
#show regex("\(\w{1,4}/\w{1,5}\)|\b\w+(-\w+)+\b"): box

// A tag or file name too long for its column may break anywhere. Empty boxes allow that, and leave no unseen character
// in a name that is copied from the page.
#let loose(words) = if words.len() < 25 and not words.contains("\u{200b}") { words } else {
  words.replace(regex("\S{25,}"), word => word.text.clusters().join(sym.zws)).split(sym.zws).join(box())
}

#let warning(words) = block(
  width: 100%, fill: rgb("#fff4e0"), stroke: (left: 2.5pt + rgb("#d55e00")), inset: 8pt, loose(words),
)

#let key-figures(items) = for line in items.chunks(if items.len() > 4 { 3 } else { 4 }) {
  block(breakable: false, above: 10pt, below: 10pt, grid(
    columns: (1fr,) * line.len(), column-gutter: 6pt, fill: wash,
    inset: (_, y) => (x: 8pt, top: (8pt, 6pt, 5pt).at(y), bottom: if y == 2 { 6pt } else { 0pt }),
    ..line.map(item => aside(item.label)),
    ..line.map(item => text(size: 14pt, weight: "bold", fill: navy, loose(item.value))),
    ..line.map(item => if item.detail != "" { aside(item.detail) }),
  ))
}

#let bullets(it) = (if it.numbered { enum } else { list })(tight: false, ..it.items.enumerate().map(((n, item)) => {
  if it.leads != () { text(weight: "semibold", loose(it.leads.at(n))) + " " }
  loose(item)
}))

#let findings(items) = grid(
  columns: (38mm, 1fr), stroke: (top: rule), inset: (y: 5pt, right: 6pt),
  ..items.map(item => (
    if is-brief { text(weight: "semibold", fill: navy, item.title) }
    else { link(label(item.section), text(weight: "semibold", fill: blue, item.title)) },
    text(size: 9.5pt, loose(item.text)),
  )).flatten(),
)

#let picture(chart) = image(bytes(chart.svg), format: "svg", width: 100%, alt: chart.title)

// A chart with a line to itself has its words beside it, and is as large as one of a pair.
#let lone-chart(chart) = block(breakable: false, above: 12pt, below: 10pt, grid(
  columns: (1fr, 1fr), column-gutter: 14pt,
  [#par(text(weight: "semibold", loose(chart.title)))#par(aside(chart.caption))], picture(chart),
))

#let charts(items) = for pair in items.chunks(2) {
  let captions = if pair.any(chart => chart.caption != "") { pair.map(chart => aside(chart.caption)) } else { () }
  block(breakable: false, above: 12pt, below: 10pt, grid(
    columns: (1fr,) * pair.len(), column-gutter: 14pt, row-gutter: 5pt,
    ..pair.map(chart => text(weight: "semibold", loose(chart.title))), ..pair.map(picture), ..captions,
  ))
}

// A tall drawing floats, so that the text after it fills the page that it does not fit on.
#let drawing(items) = context {
  let body = charts(items)
  let height = measure(body, width: 174mm).height
  if height > 110mm { place(if height > 200mm { top } else { bottom }, float: true, body) } else { body }
}

#let rows(it) = block(breakable: it.rows.len() > 5, above: 14pt, below: 12pt, {
  // A table that breaks starts only where there is room for its first rows.
  if it.rows.len() > 5 { block(breakable: false, height: 34mm, spacing: 0pt); v(-34mm) }
  block(sticky: true, above: 0pt, below: 6pt, text(weight: "semibold", loose(it.title)))
  set text(size: 8.5pt * it.scale)
  set par(leading: 0.45em)
  set table.cell(breakable: false)
  block(below: 6pt, table(
    columns: it.widths.map(width => width * 1fr),
    align: (x, y) => (if it.columns.at(x).numeric { right } else { left }) + (if y == 0 { bottom } else { top }),
    fill: (_, y) => if y == 0 { wash } else if it.rows.at(y - 1).stressed { rgb("#e3f1fa") },
    stroke: (_, _) => (bottom: rule),
    // Text that follows a number stands off from it.
    inset: (x, _) => (
      left: if x > 0 and it.columns.at(x - 1).numeric and not it.columns.at(x).numeric { 1.4em } else { 0.5em },
      right: 0.5em, y: 4pt,
    ),
    table.header(..it.columns.map(column => text(weight: "semibold", fill: navy, column.heading))),
    ..it.rows.map(row => row.cells.enumerate().map(((x, cell)) => {
      text(weight: if row.stressed { "semibold" } else { "regular" }, loose(cell.text))
      if x == it.lead and row.note != "" { text(fill: blue, super(row.note)) }
      if cell.detail != "" { linebreak() + text(size: 0.85em, fill: grey, cell.detail) }
    })).flatten(),
  ))
  set par(spacing: 0.6em)
  if it.caption != "" { par(aside(it.caption)) }
  for (n, note) in it.notes.enumerate() { par(aside[#text(fill: blue, super(str(n + 1))) #loose(note)]) }
})

#let pair(items) = block(breakable: false, above: 14pt, below: 12pt, grid(
  columns: (1fr, 1fr), column-gutter: 14pt,
  ..items.map(it => if it.type == "table" { rows(it) } else { charts((it,)) }),
))

// A brief that would run a few lines onto a second page is set a little smaller.
#let fitted(body) = context {
  let (width, height) = (174mm, 262mm)
  let wide(zoom) = block(width: width / zoom, body)
  let need(zoom) = zoom * measure(wide(zoom)).height / height
  let zoom = if 1 < need(1) and need(1) < 1.3 { (0.92, 0.85).find(zoom => need(zoom) <= 1) }
  if zoom == none { body } else {
    place(scale(zoom * 100%, origin: top + left, block(height: height / zoom, wide(zoom))))
  }
}
#show: if is-brief { fitted } else { body => body }

#block(width: 100%, fill: navy, inset: 14pt, stack(
  spacing: 9pt,
  text(fill: rgb("#cfe2f0"), weight: "semibold", report.title),
  text(fill: white, size: 21pt, weight: "bold", loose(report.site)),
  text(fill: rgb("#cfe2f0"), report.subtitle),
))
#report.alerts.map(warning).join()

// A chart cannot break, so it may leave room at the foot of a page. That room is shared among the page's gaps.
#let figures = ("table", "chart", "charts", "pair")
#let stretch(least) = { v(least); v(least.pt() * 1fr) }

#for (n, section) in report.sections.enumerate() {
  if n > 0 { stretch(22pt) }
  [#heading(level: 1, section.title)#label(section.key)]
  if section.headline != "" {
    block(sticky: section.blocks != (), text(size: 11pt, weight: "semibold", loose(section.headline)))
  }
  for (at, it) in section.blocks.enumerate() {
    if at > 0 and it.type in ("heading", ..figures) and section.blocks.at(at - 1).type != "heading" { stretch(14pt) }
    if it.type == "heading" { heading(level: 2, loose(it.text)) }
    else if it.type == "paragraph" {
      if it.tone == "warning" { warning(it.text) }
      else if it.tone == "aside" { par(aside(loose(it.text))) }
      else {
        // A paragraph that opens a section, or introduces a list, stays with what follows it.
        let (before, after) = (section.blocks.slice(0, at), section.blocks.slice(at + 1))
        let opens = before.all(one => one.type in ("heading", "paragraph"))
        block(sticky: after != () and (opens or after.first().type == "bullets"), par(loose(it.text)))
      }
    }
    else if it.type == "bullets" { bullets(it) }
    else if it.type == "keyfigures" { key-figures(it.items) }
    else if it.type == "findings" { findings(it.items) }
    else if it.type == "charts" { if it.wide { drawing(it.items) } else { charts(it.items) } }
    else if it.type == "chart" { lone-chart(it) }
    else if it.type == "pair" { pair(it.items) }
    else if it.type == "table" { rows(it) }
  }
  if n == 0 and not is-brief {
    block(breakable: false, above: 16pt, width: 100%, fill: wash, inset: 10pt, {
      text(weight: "bold", fill: navy, report.words.contents)
      set text(size: 9pt)
      let entries = report.sections.slice(1).map(it => link(label(it.key), context {
        [#it.title #box(width: 1fr, text(fill: grey, repeat(gap: 2pt)[.])) #locate(label(it.key)).page()]
      }))
      let lines = calc.max(calc.ceil(entries.len() / 3), 1)
      grid(columns: (1fr,) * 3, column-gutter: 16pt, ..entries.chunks(lines).map(it => stack(spacing: 6pt, ..it)))
    })
  }
}

#if is-brief {
  block(above: 14pt, aside(report.at("closing", default: "")))
  context assert(counter(page).final().first() <= report.most_pages, message: "too many pages")
}
#v(100000fr)  // the last page keeps its room at the foot
