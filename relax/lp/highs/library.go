package highs

// Constants of highs_c_api.h.
const (
	callError = -1

	modelOptimal        = 7
	modelInfeasible     = 8
	modelUnbounded      = 10
	modelObjectiveBound = 11
	modelTimeLimit      = 13
	modelIterationLimit = 14
	modelInterrupted    = 17

	callbackSimplex       = 1
	callbackInteriorPoint = 2
)

// library holds the functions of the C API, in which HighsInt has 32 bits. The first argument is the instance.
type library struct {
	interrupt uintptr // the C address of the callback that polls contexts

	create        func() uintptr
	destroy       func(h uintptr)
	sizeOfInt     func(h uintptr) int32
	setOption     func(h uintptr, name, value string) int32
	intInfo       func(h uintptr, name string, value *int32) int32
	setCallback   func(h, callback, data uintptr) int32
	startCallback func(h uintptr, kind int32) int32
	zeroClocks    func(h uintptr) int32

	clearModel func(h uintptr) int32
	addColumns func(h uintptr, count int32, cost, lower, upper []float64,
		nonzeros int32, start, index []int32, value []float64) int32
	addRows func(h uintptr, count int32, lower, upper []float64,
		nonzeros int32, start, index []int32, value []float64) int32
	deleteRows   func(h uintptr, mask []int32) int32
	setEntry     func(h uintptr, row, column int32, value float64) int32
	setCost      func(h uintptr, column int32, cost float64) int32
	columnBounds func(h uintptr, column int32, lower, upper float64) int32
	rowBounds    func(h uintptr, row int32, lower, upper float64) int32

	run         func(h uintptr) int32
	modelStatus func(h uintptr) int32
	solution    func(h uintptr, columnValue, columnDual, rowValue, rowDual []float64) int32
	dualRay     func(h uintptr, found *int32, ray []float64) int32
	basis       func(h uintptr, columns, rows []int32) int32
	setBasis    func(h uintptr, columns, rows []int32) int32
}

// functions maps each C name to the field that calls it.
func (c *library) functions() map[string]any {
	return map[string]any{
		"Highs_create":               &c.create,
		"Highs_destroy":              &c.destroy,
		"Highs_getSizeofHighsInt":    &c.sizeOfInt,
		"Highs_setStringOptionValue": &c.setOption,
		"Highs_getIntInfoValue":      &c.intInfo,
		"Highs_setCallback":          &c.setCallback,
		"Highs_startCallback":        &c.startCallback,
		"Highs_zeroAllClocks":        &c.zeroClocks,
		"Highs_clearModel":           &c.clearModel,
		"Highs_addCols":              &c.addColumns,
		"Highs_addRows":              &c.addRows,
		"Highs_deleteRowsByMask":     &c.deleteRows,
		"Highs_changeCoeff":          &c.setEntry,
		"Highs_changeColCost":        &c.setCost,
		"Highs_changeColBounds":      &c.columnBounds,
		"Highs_changeRowBounds":      &c.rowBounds,
		"Highs_run":                  &c.run,
		"Highs_getModelStatus":       &c.modelStatus,
		"Highs_getSolution":          &c.solution,
		"Highs_getDualRay":           &c.dualRay,
		"Highs_getBasis":             &c.basis,
		"Highs_setBasis":             &c.setBasis,
	}
}
