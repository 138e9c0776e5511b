// Package database keeps keys and values in a Badger folder, and guards the node against Badger's ways of failing.
//
// Badger writes through mapped files, so a full disk is a fatal signal. It therefore runs in a child process,
// which may die and be started again. Badger also reads past damage in silence, and deletes the files that it
// cannot account for. So this package reads Badger's files itself, with every checksum verified, and lets
// Badger open or merge only what it has found sound.
package database
