using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Logs.Text;

/// <summary>
/// Finds a column by its exact name, else without regard to case and spaces, else without the unit or marks around it.
/// </summary>
internal sealed partial class ColumnNames(IReadOnlyList<string> names)
{
    private readonly ILookup<string, int> exact = Index(names, name => name);
    private readonly ILookup<string, int> folded = Index(names, Fold);
    private readonly ILookup<string, int> withoutUnit = Index(names, name => Unit().Replace(Fold(name), "").Trim('#', '%', '/'));

    public IReadOnlyList<string> Names => names;

    public bool Has(string name) => Matches(name).Any();

    /// <param name="name">As the user typed it.</param>
    /// <param name="place">The file and line of the header, for messages.</param>
    public int IndexOf(string name, string place) => Matches(name).ToArray() switch
    {
        [var index] => index,
        [] => throw new InputException($"{place}: no column '{name}'; {Suggestion(name)}"),
        var several => throw new InputException(
            $"{place}: '{name}' could be {string.Join(" or ", several.Take(3).Select(Describe))}; " +
            "give the exact name, or rename one"),
    };

    /// <summary>The names nearest to one that is not there, or else the first few.</summary>
    public string Suggestion(string name, string kind = "columns")
    {
        var known = names.Where(candidate => candidate.Length > 0).Distinct().ToList();
        var near = known.Where(candidate => Abbreviates(Fold(name), Fold(candidate))).OrderBy(candidate => candidate.Length)
            .Take(2).Union(NearNames.Of(name, known)).Take(3).ToList();
        return near.Count > 0
            ? $"the nearest {(near.Count == 1 ? "is" : "are")} {Quoted.List(near)}"
            : $"the {kind} are {Quoted.List(known)}";
    }

    private static ILookup<string, int> Index(IReadOnlyList<string> names, Func<string, string> key) =>
        Enumerable.Range(0, names.Count).Where(i => names[i].Length > 0).ToLookup(i => key(names[i]));

    private static string Fold(string name) =>
        NearNames.Fold(
            string.Concat(name.Where(letter => !char.IsSurrogate(letter) && letter != '\uFFFE').Select(NumberText.Narrow)));

    private string Describe(int index) => $"column {index + 1} ({Quoted.Of(names[index])})";

    private IEnumerable<int> Matches(string name) =>
        exact.Contains(name) ? exact[name] : Fold(name) is var key && folded.Contains(key) ? folded[key] : withoutUnit[key];

    /// <summary>Whether the letters stand in the name in this order, as those of "Speed1" do in "SpeedDoppler1".</summary>
    private static bool Abbreviates(string letters, string name) => letters.Length >= 3 &&
        name.Aggregate(0, (seen, next) => seen < letters.Length && letters[seen] == next ? seen + 1 : seen) == letters.Length;

    [GeneratedRegex(@"(\([^()]*\)|\[[^\[\]]*\])$")]
    private static partial Regex Unit();
}
