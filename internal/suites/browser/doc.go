// Package browser tests the console and the playground in Chromium, against
// examples/server. It is a module of its own, so that the browser's driver stays
// out of the library's go.mod.
//
// The tests find chromium on PATH, or in ONRAMP_CHROMIUM. The accessibility check
// needs axe-core from npm, with the path of its axe.min.js in ONRAMP_AXE.
//
// To redraw the screenshot in the README, run this in the repository's root:
//
//	go test -C internal/suites/browser -run Screenshot -update
//
// With -pictures DIR, the check of every screen also saves a picture of each.
package browser
