using EmbeddedObserver.Files.Documents;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Reads matrices, vectors and weights from the values of a spec.</summary>
internal static class MatrixEntries
{
    /// <summary>Larger entries overflow once they are squared and multiplied, and are always a slip of the pen.</summary>
    public const double Largest = 1e50;

    /// <summary>Of pasted text, with its spaces and comments.</summary>
    private const int MostCharactersPerValue = 200;

    /// <summary>A list of rows, a flat list (one row), a single number, or pasted text.</summary>
    public static Matrix AsMatrix(this Entry entry, int maxRows = Limits.States, int mostColumns = Limits.States)
    {
        // Before anything is made of the values, which may be millions.
        if (entry.Node.Value is List<Node> { Count: > 0 } list)
        {
            var (height, width) = list[0].Value is List<Node> first ? (list.Count, first.Count) : (1, list.Count);
            RequireWithin(entry, height, width, maxRows, mostColumns);
        }

        var rows = entry.IsText ? Pasted(entry, mostValues: Math.Max(maxRows * Limits.States, mostColumns))
            : entry.AsList() is var items && items.Any(item => item.IsList) ? [.. items.Select(Row)]
            : [Row(entry)];
        if (rows.Length == 0 || rows[0].Length == 0)
        {
            throw entry.Error("is empty");
        }

        if (Array.FindIndex(rows, row => row.Length != rows[0].Length) is >= 0 and var ragged)
        {
            throw entry.Error($"has {rows[0].Length} values in row 1, but {rows[ragged].Length} in row {ragged + 1}");
        }

        RequireWithin(entry, rows.Length, rows[0].Length, maxRows, mostColumns);
        return rows.Any(row => row.Any(value => Math.Abs(value) > Largest))
            ? throw entry.Error("has a value beyond the limit of 1e50; choose other units")
            : Matrix.Build.DenseOfRowArrays(rows);
    }

    /// <summary>A matrix with a row per state, such as B. A flat list is its one column.</summary>
    public static Matrix AsColumns(this Entry entry, int states)
    {
        var matrix = entry.AsMatrix();
        return matrix.RowCount == states ? matrix
            : (matrix.RowCount, matrix.ColumnCount) == (1, states) ? matrix.Transpose()
            : throw entry.Error($"is {Size(matrix)}, but needs {states} rows, one for each state of A");
    }

    /// <summary>
    /// A row or a column of the given length. With <paramref name="repeat"/>, a single number stands for them all.
    /// </summary>
    public static double[] AsVector(this Entry entry, int count, string each, bool repeat = false)
    {
        var matrix = entry.AsMatrix();
        var values = matrix.ToRowMajorArray();
        return repeat && values is [var single] && !entry.IsList ? [.. Enumerable.Repeat(single, count)]
            : values.Length == count && Math.Min(matrix.RowCount, matrix.ColumnCount) == 1 ? values
            : throw entry.Error($"is {Size(matrix)}, but needs {count} {(count == 1 ? "value" : "values")}, one for each {each}");
    }

    /// <summary>A square matrix. A single number is that multiple of I, and a flat list is the diagonal.</summary>
    public static Matrix AsSquare(this Entry entry, int size, string each)
    {
        var matrix = entry.AsMatrix();
        return (matrix.RowCount, matrix.ColumnCount) switch
        {
            var (rows, columns) when rows == size && columns == size => matrix,
            (1, 1) when entry.AsList() is [{ IsList: false }] => matrix[0, 0] * Matrix.Build.DenseIdentity(size),
            (1, var columns) when columns == size => Matrix.Build.DenseOfDiagonalArray(matrix.ToRowMajorArray()),
            _ => throw entry.Error(
                $"is {Size(matrix)}, but must be {size} × {size}, with a row for each {each}, or a single number"),
        };
    }

    /// <summary>A symmetric matrix that is positive definite or, where that is enough, semidefinite.</summary>
    public static Matrix AsWeight(this Entry entry, int size, string each, bool definite)
    {
        var weight = entry.AsSquare(size, each);

        // With a unit diagonal the tests below do not depend on the units of the outputs.
        var scale = weight.Diagonal().Map(value => value == 0 ? 1 : 1 / Math.Sqrt(Math.Abs(value)));
        var scaled = weight.MapIndexed((i, j, value) => scale[i] * value * scale[j]);
        if ((scaled - scaled.Transpose()).Enumerate().Any(difference => !(Math.Abs(difference) <= 1e-9)))
        {
            throw entry.Error("is not symmetric");
        }

        var least = (0.5 * (scaled + scaled.Transpose())).Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
        return least > (definite ? 1e-13 : -1e-13)
            ? 0.5 * (weight + weight.Transpose())
            : throw entry.Error(definite
                ? $"is not positive definite: it has {(least < -1e-13 ? "a negative" : "a zero")} eigenvalue"
                : "is not positive semidefinite: it has a negative eigenvalue");
    }

    public static string Size(Matrix matrix) => $"{matrix.RowCount} × {matrix.ColumnCount}";

    private static double[] Row(Entry row) => [.. row.AsList().Select(cell => cell.AsNumber())];

    private static void RequireWithin(Entry entry, int rows, int columns, int mostRows, int mostColumns)
    {
        if (rows > mostRows || columns > mostColumns)
        {
            throw entry.Error($"is {rows} × {columns}, beyond the limit of {mostRows} × {mostColumns}");
        }
    }

    private static double[][] Pasted(Entry entry, int mostValues)
    {
        var longest = (long)mostValues * MostCharactersPerValue;
        if (entry.AsText().Length > longest)
        {
            throw entry.Error($"is a text of {entry.AsText().Length} characters, beyond the limit of {longest} for this matrix");
        }

        try
        {
            return PastedMatrix.Parse(entry.AsText());
        }
        catch (FormatException failure)
        {
            throw entry.Error($"cannot be read as a matrix: {failure.Message}");
        }
    }
}
