// Package upgrade tests the migration against the real earlier releases, which it
// builds from git history and runs as processes of their own.
package upgrade
