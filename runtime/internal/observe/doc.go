// Package observe has what shows calls to people and to other systems, and changes none: records, traces, billing
// exports, and the hiding of numbers and secrets.
package observe
