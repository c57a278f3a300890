// Package webui is what the console and the playground look like. A handler
// describes a [Page] as plain data, and a [Site] writes it as HTML that needs
// no script and loads nothing from elsewhere.
//
// Every page of a site is directly below the site's root, and every link is
// relative. That is why a site works under any prefix without being told it.
package webui

import "encoding/base64"

// Frame is what surrounds every page of a site.
type Frame struct {
	// Name follows "onramp" in the header and the window's title.
	Name string
	Menu []MenuGroup
	// Search shows the search box, which is filled with Query.
	Search bool
	Query  string
	// Person and Role say who is signed in.
	Person, Role string
}

// MenuGroup is a part of the menu. Its title may be empty.
type MenuGroup struct {
	Title string
	Links []Link
}

// Page is one screen.
type Page struct {
	Title string
	// Section is the menu entry that the page belongs to. A page below that
	// entry sets Parent instead, and gets a link back.
	Section string
	Parent  Link
	Badges  []Value
	// ID is shown under the title, to be copied.
	ID string
	// Lead says in a sentence or two what the page is about.
	Lead    string
	Actions []Link
	Notices []Notice
	Stats   []Fact
	// Main and Side are columns, which a narrow screen puts one after the other.
	Main, Side []Panel
	Layout     Layout
}

// Layout is how a page shares out its width.
type Layout string

// The layouts. By default, Main is twice as wide as Side.
const (
	Narrow Layout = "narrow"
	Halves Layout = "halves"
)

// Link is a link, or among a page's actions a button.
type Link struct {
	Label, Href string
	Tone        Tone
}

// Tone colours a badge, a notice or a button. The words carry the meaning too.
type Tone string

// The tones.
const (
	Neutral Tone = ""
	Good    Tone = "good"
	Busy    Tone = "busy"
	Warning Tone = "warning"
	Danger  Tone = "danger"
	Primary Tone = "primary"
)

// Notice is a message above a page's panels.
type Notice struct {
	Tone        Tone
	Title, Text string
	Link        Link
}

// Panel is a box on a page. It shows whichever of its parts are set, in this order.
type Panel struct {
	Title, Hint string
	More        Link
	Filter      *Form
	// Statement is a sentence to be read before anything else.
	Statement string
	Charts    []Chart
	Image     *Image
	Facts     []Fact
	Table     *Table
	Timeline  []Moment
	// Listing is text whose lines and indents matter, such as JSON.
	Listing string
	// Empty says why there is nothing to show, and what to do about it.
	Empty string
	// Problem says why the panel's content could not be read.
	Problem string
	Forms   []Form
	Pager   []Link
}

// Fact is a labelled value.
type Fact struct {
	Label string
	Value Value
}

// Image is a picture, which is sent inside its page.
type Image struct {
	PNG          []byte
	Alt, Caption string
}

// Base64 returns the picture for a data URL.
func (i Image) Base64() string { return base64.StdEncoding.EncodeToString(i.PNG) }

// Moment is an entry in a timeline.
type Moment struct {
	What        Value
	When        Value
	Actor, Note string
	Tone        Tone
}
