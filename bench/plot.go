package bench

import (
	"bufio"
	"fmt"
	"html"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/evidence/verdict"
)

// The layout, in pixels. Each family has a panel, and all panels share their axis of time.
const (
	plotWidth               = 960
	panelsAcross            = 3
	panelWidth, panelHeight = 272, 190
	panelGapX, panelGapY    = 30, 72
	marginLeft, marginTop   = 62, 128
)

// curve is how a tool is drawn. The colours stay apart for colour-blind readers.
type curve struct {
	tool          tool
	label, colour string
	width         float64
}

var curves = []curve{
	{symbolic, "abacsym", "#0060b0", 2.6},
	{z3, "with Z3", "#009e73", 1.5},
	{explicit, "explicit engine", "#e69f00", 1.5},
	{abc, "ABC pdr", "#c5386f", 1.5},
	{validate, "validate (loading only)", "#8c959f", 1.5},
}

const plotStyle = `text{font:12px system-ui,-apple-system,"Segoe UI",Helvetica,Arial,sans-serif;fill:#57606a}` +
	`.title{font-size:18px;font-weight:600;fill:#1f2328}.family{font-size:14px;font-weight:600;fill:#1f2328}` +
	`path{fill:none;stroke-linejoin:round;stroke-linecap:round}.grid{stroke:#e1e5ea}.unsafe{stroke-dasharray:4 5}`

// axis maps a range of powers of ten to 0..1.
type axis struct{ low, high float64 }

func (a axis) at(value float64) float64 { return (math.Log10(value) - a.low) / (a.high - a.low) }

// decades lists the powers of ten on the axis.
func (a axis) decades() (values []float64) {
	for power := math.Ceil(a.low); power <= a.high; power++ {
		values = append(values, math.Pow(10, power))
	}
	return values
}

type plot struct {
	out    *bufio.Writer
	report *Report
	curves []curve
	x, y   axis // x is that of the panel in hand
}

// WriteSVG draws time against size for each family, on logarithmic axes.
func (r *Report) WriteSVG(w io.Writer) error {
	p := plot{out: bufio.NewWriter(w), report: r}
	p.curves = slices.DeleteFunc(slices.Clone(curves), func(c curve) bool { return !r.has(c.tool) })
	families := p.scale()
	height := marginTop + (len(families)+panelsAcross-1)/panelsAcross*(panelHeight+panelGapY) - 16
	fmt.Fprintf(p.out, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" role="img">
<title>Time to decide a policy against the size of its scope</title>
<style>%[3]s</style>
<rect width="100%%" height="100%%" rx="8" fill="#fff"/>
<text class="title" x="20" y="32">Time to decide a policy with a scope of N values</text>
<text x="20" y="52">Whole processes, on logarithmic axes; lower is better. %[4]s.</text>
`, plotWidth, height, plotStyle, html.EscapeString(r.hardware))
	p.legend()
	for i, family := range families {
		fmt.Fprintf(p.out, "<g transform=\"translate(%d %d)\">\n",
			marginLeft+i%panelsAcross*(panelWidth+panelGapX), marginTop+i/panelsAcross*(panelHeight+panelGapY))
		p.x = p.sizes(family)
		p.frame(family, i%panelsAcross == 0)
		for _, c := range slices.Backward(p.curves) {
			p.series(family, verdict.Safe, c)
			p.series(family, verdict.Unsafe, c)
		}
		p.out.WriteString("</g>\n")
	}
	p.out.WriteString("</svg>\n")
	return p.out.Flush()
}

// padded leaves room at both ends.
func (a axis) padded() axis {
	const padding = 0.2 // in powers of ten
	return axis{a.low - padding, a.high + padding}
}

// scale fits the axis of time to the measurements, and lists the families.
func (p *plot) scale() (families []string) {
	p.y = axis{-2, 0}
	for _, r := range p.report.rows {
		if r.n == 0 {
			continue
		}
		families = append(families, r.name)
		for _, c := range p.curves {
			if m := r.by[c.tool]; m.seconds > 0 {
				p.y = axis{min(p.y.low, math.Log10(m.seconds)), max(p.y.high, math.Log10(m.seconds))}
			}
		}
	}
	p.y = p.y.padded()
	return slices.Compact(families)
}

// sizes fits an axis to the sizes of a family.
func (p *plot) sizes(family string) axis {
	x := axis{math.Inf(1), 0}
	for _, r := range p.report.rows {
		if r.n > 0 && r.name == family {
			size := math.Log10(float64(r.n))
			x = axis{min(x.low, math.Floor(size)), max(x.high, math.Ceil(size))}
		}
	}
	return x.padded()
}

func (p *plot) legend() {
	const y, sample, letter = 80, 24, 6.3 // its height, the length of a line, and the mean width of a letter
	const ink = "#1f2328"
	x := 20.0
	label := func(text string) {
		fmt.Fprintf(p.out, "<text x=\"%.0f\" y=\"%d\">%s</text>\n", x+sample+6, y+4, text)
		x += sample + 26 + letter*float64(len(text))
	}
	line := func(text, class, colour string, width float64) {
		fmt.Fprintf(p.out, `<path class="%s" d="M%.0f %dh%d" stroke="%s" stroke-width="%g"/>`, class, x, y, sample, colour, width)
		label(text)
	}
	for _, c := range p.curves {
		line(c.label, "safe", c.colour, c.width+1)
	}
	line("safe", "safe", ink, 1.5)
	line("unsafe", "unsafe", ink, 1.5)
	x -= sample / 2
	p.cross(x+sample-4, y, ink)
	label("no verdict")
}

func (p *plot) point(n, seconds float64) (x, y float64) {
	return p.x.at(n) * panelWidth, (1 - p.y.at(seconds)) * panelHeight
}

// frame draws a panel's title and grid, and if it is labelled the times beside it.
func (p *plot) frame(family string, labelled bool) {
	fmt.Fprintf(p.out, "<text class=\"family\" y=\"-9\">%s</text><rect width=\"%d\" height=\"%d\" rx=\"3\" fill=\"#f8fafc\"/>\n",
		html.EscapeString(family), panelWidth, panelHeight)
	for _, n := range p.x.decades() {
		x, _ := p.point(n, 1)
		label := fmt.Sprintf("1e%.0f", math.Log10(n))
		if n <= 1e6 {
			label = grouped(int(math.Round(n)))
		}
		fmt.Fprintf(p.out, "<path class=\"grid\" d=\"M%.1f 0v%d\"/><text x=\"%.1[1]f\" y=\"%[3]d\" text-anchor=\"middle\">%s</text>\n",
			x, panelHeight, panelHeight+17, label)
	}
	fmt.Fprintf(p.out, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">N</text>\n", panelWidth/2, panelHeight+35)
	for _, seconds := range p.y.decades() {
		_, y := p.point(1, seconds)
		fmt.Fprintf(p.out, "<path class=\"grid\" d=\"M0 %.1fh%d\"/>\n", y, panelWidth)
		text := fmt.Sprintf("%.0f s", seconds)
		if seconds < 1 {
			text = fmt.Sprintf("%.3g ms", seconds*1000)
		}
		if labelled {
			fmt.Fprintf(p.out, "<text x=\"-7\" y=\"%.1f\" text-anchor=\"end\">%s</text>\n", y+4, text)
		}
	}
}

// series draws one tool on one form of a family. A cross marks where the tool gave no verdict.
func (p *plot) series(family string, v verdict.Verdict, c curve) {
	var points []string
	for _, r := range p.report.rows {
		m := r.by[c.tool]
		if r.n == 0 || r.name != family || r.verdict != v || m.status == skipped {
			continue
		}
		x, y := p.point(float64(r.n), m.seconds)
		points = append(points, fmt.Sprintf("%.1f %.1f", x, y))
		if m.status == measured {
			fmt.Fprintf(p.out, `<circle cx="%.1f" cy="%.1f" r="%g" fill="%s"/>`, x, y, c.width/2+1.5, c.colour)
		} else {
			p.cross(x, y, c.colour)
		}
	}
	if len(points) > 0 {
		fmt.Fprintf(p.out, "<path class=\"%s\" d=\"M%s\" stroke=\"%s\" stroke-width=\"%g\"/>\n",
			strings.ToLower(string(v)), strings.Join(points, "L"), c.colour, c.width)
	}
}

func (p *plot) cross(x, y float64, colour string) {
	fmt.Fprintf(p.out, `<path d="M%.1f %.1fl9 9m0 -9l-9 9" stroke="%s" stroke-width="2.2"/>`, x-4.5, y-4.5, colour)
}
