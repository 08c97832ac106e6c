package osil_test

import (
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/model/osil"
)

const everything = `<?xml version="1.0" encoding="ISO-8859-1"?>
<osil xmlns="os.optimizationservices.org" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
 xsi:schemaLocation="a b">
<instanceHeader><name>all</name></instanceHeader>
<instanceData>
<variables numberOfVariables="4">
 <var name="x" lb="-INF" ub="1e20" init="2"/> <var type="B" mult="2"/> <var name="s" type="J" lb="2" ub="5"/>
</variables>
<objectives numberOfObjectives="1">
<obj maxOrMin="max" constant="4" numberOfObjCoef="1"><coef idx="3">-1.5</coef></obj></objectives>
<constraints numberOfConstraints="2">
<con name="moles" ub="3e24" constant="1"/><con lb="1" ub="1.7976931348623157e308"/></constraints>
<linearConstraintCoefficients numberOfValues="4">
 <start><el>0</el><el mult="2" incr="1">3</el></start>
 <colIdx><el mult="3" incr="1">0</el><el>3</el></colIdx>
 <value><el>6e23</el><el mult="3">2</el></value>
</linearConstraintCoefficients>
<quadraticCoefficients numberOfQuadraticTerms="2"><qTerm idx="-1" idxOne="0" idxTwo="0" coef="-1"/>
<qTerm idx="1" idxOne="0" idxTwo="3"/></quadraticCoefficients>
<nonlinearExpressions numberOfNonlinearExpressions="1">
 <nl idx="1"><minus><ln><variable idx="0" coef="3"/></ln>
<signpower><variable idx="0"/><number value="1.5"/></signpower></minus></nl>
</nonlinearExpressions>
<specialOrderedSets numberOfSOS="1">
<sos type="2" numberOfVar="3"><var idx="3"/><var idx="0"/><var idx="1"/></sos></specialOrderedSets>
</instanceData>
</osil>`

const described = `
x in [none, none] from 2
x2 in [0, 1] binary
x3 in [0, 1] binary
s in [0, 5] integer
max -1.5*s + 4 - x^2
moles: 1 + 6e+23*x + 2*x2 + 2*x3 <= 3e+24
c2: 2*s + x*s + log(3*x) - x*abs(x)^0.5 >= 1
s is 0 or at least 2
sos2 s x x2
`

func TestDecodeByRowsAndByColumns(t *testing.T) {
	byColumns := strings.NewReplacer(`<el>0</el><el mult="2" incr="1">3</el>`, `<el mult="5" incr="1">0</el>`,
		`<colIdx><el mult="3" incr="1">0</el><el>3</el></colIdx>`, `<rowIdx><el mult="3">0</el><el>1</el></rowIdx>`)
	for _, text := range []string{everything, byColumns.Replace(everything)} {
		m, err := osil.Decode([]byte(text))
		modeltest.Expect(t, m, err, described)
	}
}

func TestRefusals(t *testing.T) {
	modeltest.ExpectRefusals(t, everything, osil.Decode, []modeltest.Edit{
		{Old: "</instanceData>", New: "<cones/></instanceData>", Message: "line 26, column 1: <cones> is not supported"},
		{Old: `init="2"`, New: `scale="2"`, Message: `attribute "scale"`},
		{Old: `type="B"`, New: `type="S"`, Message: "type of variable"},
		{Old: `Variables="4"`, New: `Variables="5"`, Message: "there are 4"},
		{Old: `mult="2"`, New: `mult="2000000000"`, Message: "mult of <var>"},
		{Old: `coef idx="3"`, New: `coef idx="4"`, Message: "from 0 to 3"},
		{Old: "<el>3</el>", New: "", Message: "sparse matrix"},
		{Old: "<el>3</el>", New: "<base64BinaryData/>", Message: "not supported"},
		{Old: `<number value="1.5"/>`, New: "", Message: "<signpower> of 1 operand"},
		{Old: `<number value="1.5"/>`, New: strings.Repeat("<exp>", 20_000), Message: "limit"},
		{Old: "-1.5", New: "-1,5", Message: "written with a point"},
		{Old: "</osil>", New: "", Message: "truncated"},
	})
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(everything))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := osil.Decode(data); err == nil && modeltest.Same(m, m) != nil {
			t.Error("the model is not well formed")
		}
	})
}
