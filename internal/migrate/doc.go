// Package migrate is the only code that knows what earlier releases stored. It
// turns their records, of formats 1 (af3d30b) and 2 (3ab37d4), into [kernel.Format].
//
// A migration has two stages, so that tills wait for the open work and not for
// the history:
//
//  1. The open stage upgrades the records that some [Step] selects as Open. Until
//     it ends, every call gets a retryable error.
//  2. The history stage upgrades all the others in the background. Meanwhile the
//     [Gate] upgrades any old record that is read, before it hands the record over.
//
// So no other package ever sees an old shape. Each batch commits together with
// the migration's position, which is why a kill loses nothing and why several
// instances can run it at once.
//
// Steps work on JSON and import no flow: a flow's types describe today's format,
// and will change again.
package migrate
