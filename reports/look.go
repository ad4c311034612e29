package reports

import (
	"hash/fnv"
	"image/color"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func rgb(code uint32) color.Color {
	return color.RGBA{uint8(code >> 16), uint8(code >> 8), uint8(code), 0xff}
}

// The first seven colours are Okabe and Ito's, which the colour-blind can tell apart, in an order in
// which neighbours also differ in grey. Most others are Paul Tol's. Lines differ in dash and mark too.
var (
	colours = []color.Color{
		rgb(0x0072b2), rgb(0xe69f00), rgb(0x000000), rgb(0x56b4e9), rgb(0xd55e00), rgb(0xcc79a7), rgb(0x009e73),
		rgb(0x332288), rgb(0x999933), rgb(0x882255), rgb(0x888888), rgb(0xddcc77), rgb(0x117733), rgb(0xaa4499),
		rgb(0x44aa99), rgb(0x663300), rgb(0xcc3311), rgb(0xbbbbbb), rgb(0x6699cc), rgb(0xee8866), rgb(0x7755cc),
	}
	dashes = [][]vg.Length{nil, {5, 2}, {1.2, 2}, {6, 2, 1.2, 2}}
	marks  = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.SquareGlyph{}, draw.CrossGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.PlusGlyph{},
	}
	grey = color.Gray{Y: 0xdd}
)

func nth[T any](options []T, i int) T { return options[i%len(options)] }

// policyLooks gives each built-in policy its name and its style, which no other has.
var policyLooks = map[string]struct {
	name  string
	style int
}{
	"lru": {"LRU", 0}, "lfu": {"LFU", 1}, "lsr": {"LSR", 2}, "fifo": {"FIFO", 3}, "asr": {"ASR", 4}, "sieve": {"SIEVE", 5},
	"gdsf": {"GDSF", 6}, "s3fifo": {"S3-FIFO", 7}, "saiu": {"SAIU", 8}, "belady": {"Belady", 9},
	"clairvoyant": {"Clairvoyant", 10}, "two-level-lru": {"Two-level LRU", 11}, "lnc-ra": {"LNC-RA", 12},
	"hyperbolic": {"Hyperbolic", 13}, "w-tinylfu": {"W-TinyLFU", 14}, "random": {"Random", 15},
	"asr-adaptive": {"ASR-adaptive", 16},
}

// policyStyle is the same in every chart. A user's own policy has one of the spare styles, by its name.
func policyStyle(name string) int {
	if look, builtIn := policyLooks[strings.ToLower(name)]; builtIn {
		return look.style
	}
	hash := fnv.New32a()
	hash.Write([]byte(name))
	return len(policyLooks) + int(hash.Sum32())%(len(colours)-len(policyLooks))
}

func (s series) line() draw.LineStyle {
	return draw.LineStyle{Color: nth(colours, s.style), Width: 1.1, Dashes: nth(dashes, s.style+s.variant)}
}

func (s series) mark() draw.GlyphStyle {
	return draw.GlyphStyle{Color: nth(colours, s.style), Radius: 2.6, Shape: nth(marks, s.style+s.variant)}
}

// barColour is a style's colour, paler for each variant, and with grey for black, on which a whisker would not show.
func barColour(style, variant int) color.Color {
	const black = 2
	r, g, b, _ := pick[color.Color](style == black, color.Gray{Y: 0x40}, nth(colours, style)).RGBA()
	strength := 1 / (1 + 0.9*float64(variant))
	paler := func(part uint32) uint8 { return uint8(255 - strength*(255-float64(part>>8))) }
	return color.RGBA{paler(r), paler(g), paler(b), 0xff}
}
