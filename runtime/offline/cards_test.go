package offline

import (
	"fmt"
	"testing"

	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func TestNoRecordHasACardsPIN(t *testing.T) {
	const policy = "table TOPSQ { queue\n GENERAL }\ntable TOPSPOS { position queue\n OP GENERAL }"
	const steps = "OP does login, originate; OP does bill { class card  number %s }; OP does release; expect billing { billed %s }"
	for typed, recorded := range map[string]string{
		"31255501777391":          "3125550177",
		"131255501777391":         "13125550177",
		"8916195500142123456":     "891619550014212",
		"41111111111111117391":    "4111111111111111",
		"3782822463100057391":     "378282246310005",
		"312555017773917391":      "3125550177XXXX",
		"3125550177739100":        "3125550177XX",
		"31255501777391312555":    "3125550177XXXXXX",
		"739131255501777391":      "XXXX312555XXXX",
		"89161955001421273927392": "891619550014212XXXX",
	} {
		t.Run(typed, func(t *testing.T) {
			suite, err := smallSuite(t, policy, fmt.Sprintf(steps, typed, recorded))
			Must(t, err)
			mustPass(t, suite, Options{})
		})
	}
}
