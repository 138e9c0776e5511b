package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestKamailioAnswersEveryDipWithItsLRN(t *testing.T) {
	binary, err := exec.LookPath("kamailio")
	if err != nil && strings.Contains(os.Getenv("CORDBOARD_REQUIRE"), "kamailio") {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("kamailio is not installed")
	}
	if cost, err := measure(binary, 5000, 2000); err != nil || cost <= 0 {
		t.Errorf("a dip cost %v: %v", cost, err)
	}
}
