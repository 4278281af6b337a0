using System.Globalization;
using System.Text.RegularExpressions;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Reads a matrix as MATLAB or NumPy write or print it.</summary>
internal static partial class PastedMatrix
{
    /// <summary>The rows. A <see cref="FormatException"/> says what could not be read.</summary>
    public static double[][] Parse(string pasted)
    {
        var text = Comment().Replace(pasted.Replace('−', '-'), "");
        text = Continuation().Replace(text, " ");
        text = Assignment().Replace(text, "").Trim().TrimEnd(';').TrimEnd();

        var transposed = Transpose().IsMatch(text);
        text = Transpose().Replace(text, "");
        if (Filled().Match(text) is { Success: true } filled)
        {
            return Filled(filled, transposed);
        }

        var call = Call().Match(text);
        text = call.Success ? call.Groups["values"].Value : text;

        // MATLAB prints a common factor above the rows.
        var factor = Factor().Match(text);
        var scale = factor.Success ? Number(factor.Groups[1].Value) : 1;
        var rows = Rows(text[factor.Length..].Trim())
            .Select(row => Cells(row).Select(cell => scale * Number(cell)).ToArray())
            .Where(row => row.Length > 0)
            .ToArray();

        if (call.Groups["function"].Value == "diag" && rows.SelectMany(row => row).ToArray() is var diagonal)
        {
            return diagonal.Length > Limits.States
                ? throw new FormatException($"its {diagonal.Length} rows are beyond the limit of {Limits.States}")
                : [.. diagonal.Select((value, i) => diagonal.Select((_, j) => i == j ? value : 0).ToArray())];
        }

        return transposed && rows.Length > 0 && rows.All(row => row.Length == rows[0].Length)
            ? [.. rows[0].Select((_, j) => rows.Select(row => row[j]).ToArray())]
            : rows;
    }

    /// <summary>
    /// eye, zeros or ones, perhaps times a number. With one size, NumPy's zeros and ones are a row; all else is square.
    /// </summary>
    private static double[][] Filled(Match call, bool transposed)
    {
        var (function, sizes) =
            (call.Groups["function"].Value, call.Groups["size"].Captures.Select(size => Number(size.Value)).ToArray());
        if (sizes.Max() > Limits.States)
        {
            throw new FormatException($"its size is beyond the limit of {Limits.States}");
        }

        var isIdentity = function is "eye" or "identity";
        var isRow = sizes.Length == 1 && call.Groups["numpy"].Success && !isIdentity;
        var (rows, columns) = (isRow ? 1 : (int)sizes[0], (int)sizes[^1]);
        (rows, columns) = transposed ? (columns, rows) : (rows, columns);
        var value = call.Groups["factor"].Captures.Aggregate(
            function == "zeros" ? 0.0 : 1, (product, factor) => product * Number(factor.Value));
        return Matrix.Build.Dense(rows, columns, (i, j) => isIdentity && i != j ? 0 : value).ToRowArrays();
    }

    private static string[] Rows(string text)
    {
        text = text is ['[', .. var inner, ']'] ? inner.Trim() : text;

        // NumPy brackets each row, and wraps a long one over several lines.
        return text is ['[', .. var nested, ']'] ? RowBreak().Split(nested) : text.Split(';', '\n');
    }

    private static string[] Cells(string row) => DecimalComma().IsMatch(row) && SpaceBetweenCells().IsMatch(row)
        ? throw new FormatException("a comma may be a decimal comma or a separator; write decimals with a point")
        : row.Replace(',', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static double Number(string cell)
    {
        var value = cell.Split('/') switch
        {
            [var whole] => Plain(whole),
            [var numerator, var denominator] => Plain(numerator) / Plain(denominator),
            _ => double.NaN,
        };
        return double.IsFinite(value)
            ? value
            : throw new FormatException($"'{Files.Documents.Entry.Shorten(cell)}' is not a finite number");

        static double Plain(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
    }

    [GeneratedRegex(@"[%#].*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\.\.\.[ \t]*\n")]
    private static partial Regex Continuation();

    [GeneratedRegex(@"^\s*[A-Za-z_]\w*\s*=")]
    private static partial Regex Assignment();

    [GeneratedRegex(@"(\.?'|\.T)$")]
    private static partial Regex Transpose();

    [GeneratedRegex(
        @"^((np|numpy)\.)?(?<function>array|matrix|diag)\(\s*(?<values>\[.*\])\s*(,\s*dtype\s*=\s*[\w.]+\s*)?\)$",
        RegexOptions.Singleline)]
    private static partial Regex Call();

    [GeneratedRegex(@"^((?<factor>[-+./\deE]+)\s*\*\s*)?(?<numpy>(np|numpy)\.)?(?<function>eye|identity|zeros|ones)"
        + @"\(\s*[(\[]?\s*(?<size>\d+)\s*(,\s*(?<size>\d+)\s*)?[)\]]?\s*\)(\s*\*\s*(?<factor>[-+./\deE]+))?$")]
    private static partial Regex Filled();

    [GeneratedRegex(@"^([-+.\deE]+)\s*\*")]
    private static partial Regex Factor();

    [GeneratedRegex(@"\][\s,;]*\[")]
    private static partial Regex RowBreak();

    [GeneratedRegex(@"\d,\d")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"\d\s+[-+]?\d")]
    private static partial Regex SpaceBetweenCells();
}
