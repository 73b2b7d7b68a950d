package kernels

// Panel is the number of columns that a packed operand keeps together.
const Panel = 32

// Pad rounds a number of columns up to whole panels.
func Pad(columns int) int { return (columns + Panel - 1) / Panel * Panel }

// Matrix is a view of rows that start Stride elements apart.
type Matrix struct {
	Rows, Columns, Stride int
	Data                  []float32
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, columns int) Matrix {
	return Matrix{rows, columns, columns, make([]float32, rows*columns)}
}

// Repeat returns a matrix in which every row is the same memory, such as a bias to add.
func Repeat(row []float32, rows int) Matrix { return Matrix{rows, len(row), 0, row} }

// Resize gives m a new shape and undefined content, in its old memory if that is large enough.
func (m *Matrix) Resize(rows, columns int) {
	*m = Matrix{rows, columns, columns, resize(m.Data, rows*columns)}
}

func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

// Row returns row i.
func (m Matrix) Row(i int) []float32 { return m.Data[i*m.Stride:][:m.Columns:m.Columns] }

// RowRange returns a view of n rows from first on.
func (m Matrix) RowRange(first, n int) Matrix {
	return Matrix{n, m.Columns, m.Stride, m.Data[first*m.Stride:]}
}

// ColumnRange returns a view of n columns from first on.
func (m Matrix) ColumnRange(first, n int) Matrix { return Matrix{m.Rows, n, m.Stride, m.Data[first:]} }

// require panics unless m has that shape and the memory for it, which assembly takes on trust.
func (m Matrix) require(rows, columns int) {
	if m.Rows != rows || m.Columns != columns || columns%Panel != 0 || rows > 0 && len(m.Data) < (rows-1)*m.Stride+columns {
		panic("kernels: the shapes of the matrices do not agree")
	}
}
