package main

import (
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/abacsym/abacsym/internal/host/atomicfile"
	"github.com/abacsym/abacsym/internal/report/escape"
)

// detailsHeading starts the part of bench's tables that stays in bench.md.
const detailsHeading = "\n### Measurements\n"

// benchPage is a measured part of a Markdown page. A page may have many with names, and one without.
type benchPage struct{ path, part string }

func (p benchPage) markers() (start, end string) {
	name := strings.TrimRight(" "+p.part, " ")
	return "<!-- bench:start" + name + " -->", "<!-- bench:end" + name + " -->"
}

// split gives the text before and after the measured part.
func (p benchPage) split() (before, after string, err error) {
	text, err := os.ReadFile(p.path)
	if err != nil {
		return "", "", err
	}
	start, end := p.markers()
	before, rest, _ := strings.Cut(string(text), start)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return "", "", fmt.Errorf("%s needs the lines %s and %s around its measured part", p.path, start, end)
	}
	return before, after, nil
}

// files gives the page with a new measured part. The part without a name shows a plot, which goes
// beside the page.
func (p benchPage) files(command string, tables, plot func(io.Writer) error) (files []atomicfile.File) {
	var shown string
	if p.part == "" {
		image := strings.TrimSuffix(p.path, filepath.Ext(p.path)) + ".svg"
		shown = fmt.Sprintf("![Time against N for each family](%s)\n\n", url.PathEscape(filepath.Base(image)))
		files = append(files, atomicfile.File{Path: image, Write: plot})
	}
	return append(files, atomicfile.File{Path: p.path, Write: func(w io.Writer) error {
		before, after, err := p.split()
		if err != nil {
			return err
		}
		var all strings.Builder
		if err := tables(&all); err != nil {
			return err
		}
		summary, _, _ := strings.Cut(all.String(), detailsHeading)
		start, end := p.markers()
		_, err = fmt.Fprintf(w, "%s%s\n\n%s```sh\n%s\n```\n\n%s\n%s%s", before, start, shown, command, summary, end, after)
		return err
	}})
}

// portableCommand writes a command line for a page that others will read: a path that leads out of the
// working directory is reduced to the name of its file.
func portableCommand(words []string) string {
	for i, path := range words {
		var flag string
		if strings.HasPrefix(path, "--") {
			flag = path[:strings.IndexByte(path, '=')+1]
		}
		path = path[len(flag):]
		if filepath.IsAbs(path) || strings.HasPrefix(filepath.Clean(path), "..") {
			words[i] = flag + filepath.Base(path)
		}
	}
	return escape.Command(words...)
}
