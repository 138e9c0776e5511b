// Package ss7 has what speaks SS7 below the engine and its features: M3UA links, their transports, SCCP with TCAP,
// and the names of ISUP's fields.
package ss7
