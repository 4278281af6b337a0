using EmbeddedObserver.Designer;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.Maps;

/// <summary>The [lookup.NAME] tables of a log map, each written out or read from two columns of a file.</summary>
internal sealed class Lookups
{
    public static readonly string[] Keys = ["ids", "file", "from", "to", "sheet"];

    private const int MostIds = 10_000;

    private readonly List<string> names = [];
    private readonly List<IdLookup> lookups = [];
    private readonly List<string> paths = [];

    public Lookups(Section tables, string folder)
    {
        foreach (var name in tables.Keys)
        {
            var table = tables.Required(name).AsSection().Allow(Keys);
            table.AllowOnlyOneOf("ids", "file");
            names.Add(name);
            lookups.Add(new IdLookup(table["ids"] is { } ids ? Listed(ids.AsSection()) : FromFile(table, folder)));
        }
    }

    public IReadOnlyList<string> Paths => paths;

    public IdLookup Named(Entry name) => Names.Find(names, name.AsText()) is >= 0 and var index
        ? lookups[index]
        : throw name.Error($"is {name.Describe()}, which is no [lookup] of this map; {Names.Advice(name.AsText(), names)}");

    private static List<(string, int)> Listed(Section ids) =>
        [.. ids.Keys.Select(id => (id, ids.Required(id).AsInteger(1, int.MaxValue)))];

    private List<(string, int)> FromFile(Section lookup, string folder)
    {
        var path = FileSettings.PathIn(folder, lookup.Required("file").AsText());
        paths.Add(path);
        var to = FileSettings.ColumnOf(lookup.Required("to"));
        using var table = LogTable.Open(
            path,
            [new LogColumn(FileSettings.ColumnOf(lookup.Required("from")), CellKind.Text), new LogColumn(to)],
            FileSettings.WithoutTimes(lookup));
        var numbers = new Dictionary<string, int>();
        foreach (var row in table.Rows())
        {
            if (table.Text(row, 0) is not { } id)
            {
                continue;
            }

            var number = row.Values[1];
            if (!double.IsInteger(number) || number < 1 || number > int.MaxValue)
            {
                throw InputException.At(table.Path, row.Line, $"column '{to}' must hold the number of an agent or a landmark");
            }

            if (!numbers.TryAdd(id, (int)number) && numbers[id] != number)
            {
                throw InputException.At(table.Path, row.Line, $"the id '{Entry.Shorten(id)}' stands for {numbers[id]} already");
            }

            if (numbers.Count > MostIds)
            {
                throw InputException.At(table.Path, row.Line, $"a lookup has at most {MostIds:N0} ids");
            }
        }

        return [.. numbers.Select(pair => (pair.Key, pair.Value))];
    }
}
