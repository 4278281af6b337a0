using System.Globalization;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>A table of a spec; with an index, one of a list of tables.</summary>
internal sealed record TablePath(string Name, int? Index = null)
{
    public Section In(Section root) => Index is { } index ? root.Required(Name).AsList()[index].AsSection() : root.Table(Name);
}

/// <summary>A key of a spec that holds figures: a list of numbers, or a square matrix with a figure for each row.</summary>
/// <param name="Table">Where it stands.</param>
/// <param name="Key">Its name.</param>
/// <param name="Size">The length of the list, or the rows of the matrix.</param>
/// <param name="Numbers">The list or the matrix's diagonal; all of a matrix that is not diagonal, by rows.</param>
/// <param name="Power">As in <see cref="NoiseFigure.Power"/>.</param>
internal sealed record SpecKey(TablePath Table, string Key, int Size, double[] Numbers, int Power)
{
    public const int NoFigure = -1;

    /// <summary>For each entry or row, the index of its figure.</summary>
    public int[] Figures { get; init; } = [];

    private bool IsFull => Numbers.Length > Size;

    public static SpecKey Of(Section root, TablePath table, string key, int size, int power, double byDefault = 0)
    {
        if (table.In(root)[key] is not { } entry)
        {
            return new SpecKey(table, key, size, [.. Enumerable.Repeat(byDefault, size)], power);
        }

        if (power != 1)
        {
            var matrix = entry.AsSquare(size, "entry");
            var isDiagonal = matrix.EnumerateIndexed().All(cell => cell.Item1 == cell.Item2 || cell.Item3 == 0);
            return new SpecKey(table, key, size, isDiagonal ? [.. matrix.Diagonal()] : matrix.ToRowMajorArray(), power);
        }

        double[] numbers = entry.IsText && !entry.IsInfinite()
            ? entry.AsMatrix(Limits.Agents, Limits.Agents).ToRowMajorArray()
            : [.. Leaves(entry).Select(leaf => leaf.IsInfinite() ? double.PositiveInfinity : leaf.AsNumber())];
        return new SpecKey(
            table, key, size, [.. Enumerable.Range(0, size).Select(index => numbers[index % numbers.Length])], power);
    }

    /// <summary>The standard deviation that an entry stands for.</summary>
    public double Deviation(int index) => Math.Pow(Numbers[IsFull ? index * (Size + 1) : index], 1.0 / Power);

    /// <summary>The text with this key's numbers for other values of the figures. What stays the same is not touched.</summary>
    public string Write(string text, string file, IReadOnlyList<Figure> figures, double[] values, bool isRounded)
    {
        double[] numbers = [.. Numbers.Select((_, place) => NumberAt(place, figures, values, isRounded))];
        if (numbers.SequenceEqual(Numbers))
        {
            return text;
        }

        var whole = IsFull ? ListOf(numbers.Chunk(Size).Select(row => ListOf(row.Select(Spelt))))
            : Size == 1 ? Spelt(numbers[0])
            : ListOf(numbers.Select(Spelt));
        if (Table.In(Section.Parse(text, file))[Key] is not { } entry)
        {
            return DocumentText.Add(text, file, Table.In, Table.Name, Key, whole);
        }

        // A diagonal may be written as a whole matrix.
        var leaves = Leaves(entry).ToList();
        var stride = leaves.Count == numbers.Length ? 1 : Size + 1;
        if (entry.IsText || leaves.Count < numbers.Length)
        {
            return DocumentText.Replace(text, entry, whole);
        }

        var changed = Enumerable.Range(0, numbers.Length).Where(place => numbers[place] != Numbers[place]);
        return DocumentText.Replace(text, [.. changed.Select(place => (leaves[place * stride], Spelt(numbers[place])))]);
    }

    private static IEnumerable<Entry> Leaves(Entry entry) => entry.IsList ? entry.AsList().SelectMany(Leaves) : [entry];

    private static string ListOf(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    private static string Spelt(double number) =>
        double.IsInfinity(number) ? "inf" : number.ToString(CultureInfo.InvariantCulture).Replace('E', 'e');

    private double NumberAt(int place, IReadOnlyList<Figure> figures, double[] values, bool isRounded)
    {
        var (row, column) = IsFull ? (place / Size, place % Size) : (place, place);
        if (Figures[row] != NoFigure && figures[Figures[row]] is not NoiseFigure)
        {
            return values[Figures[row]];
        }

        // Scaling row and column alike keeps the correlations. Rounding them could make the matrix indefinite.
        var factor = FactorOf(row) * FactorOf(column);
        var number = Numbers[place] * Math.Pow(factor, Power / 2.0);
        return isRounded && !IsFull && factor != 1 && double.IsFinite(number)
            ? double.Parse(number.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : number;

        double FactorOf(int index) => Figures[index] == NoFigure ? 1 : values[Figures[index]] / figures[Figures[index]].Start;
    }
}
