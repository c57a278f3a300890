// Package release holds the tests that keep the project's two promises: a
// program written against a release keeps working, and so does its stored data.
// It also checks that the module installs, and that the manual is true.
package release
