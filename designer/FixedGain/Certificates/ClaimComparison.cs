using System.Text.Json;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>Compares two designs as their files would hold them, so that no claim can be left out of the check.</summary>
internal static class ClaimComparison
{
    /// <summary>Relative; far above what another processor's rounding can do.</summary>
    public const double Tolerance = 1e-6;

    /// <summary>A finding for each key of each section.</summary>
    public static IEnumerable<Finding> Compare(JsonElement claimed, JsonElement found) =>
        from section in Keys(claimed, found)
        from key in Keys(Child(claimed, section), Child(found, section))
        select new Finding(
            $"{section}.{key}", Difference(Child(Child(claimed, section), key), Child(Child(found, section), key), "", 0));

    /// <summary>
    /// The first difference. An entry of a list is not held to digits that its largest neighbour would round away.
    /// </summary>
    private static string? Difference(JsonElement claimed, JsonElement found, string place, double floor)
    {
        switch (claimed.ValueKind, found.ValueKind)
        {
            case (JsonValueKind.Object, JsonValueKind.Object):
                return Keys(claimed, found).Select(key => Difference(Child(claimed, key), Child(found, key), $"{place}.{key}", 0))
                    .FirstOrDefault(fault => fault is not null);
            case (JsonValueKind.Array, JsonValueKind.Array) when claimed.GetArrayLength() == found.GetArrayLength():
                floor = 1e-13 * found.EnumerateArray().Select(Size).DefaultIfEmpty().Max();
                return claimed.EnumerateArray().Zip(found.EnumerateArray())
                    .Select((pair, index) => Difference(pair.First, pair.Second, $"{place}[{index}]", floor))
                    .FirstOrDefault(fault => fault is not null);
            case (JsonValueKind.Number, JsonValueKind.Number)
                when Math.Abs(claimed.GetDouble() - found.GetDouble()) <= Tolerance * Size(found) + floor:
                return null;
            case (not (JsonValueKind.Number or JsonValueKind.Array), _) when Shown(claimed) == Shown(found):
                return null;
            default:
                var where = place.Length > 0 ? $"at {place.TrimStart('.')} " : "";
                return $"{where}the file has {Shown(claimed)}, but the check gives {Shown(found)}";
        }
    }

    private static IEnumerable<string> Keys(params JsonElement[] objects) =>
        objects.Where(item => item.ValueKind == JsonValueKind.Object).SelectMany(item => item.EnumerateObject())
            .Select(part => part.Name).Distinct();

    private static JsonElement Child(JsonElement parent, string key) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(key, out var child) ? child : default;

    private static double Size(JsonElement value) => value.ValueKind == JsonValueKind.Number ? Math.Abs(value.GetDouble()) : 0;

    private static string Shown(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Undefined => "nothing",
        JsonValueKind.Number when value.GetDouble() == double.MaxValue => "no finite value",
        JsonValueKind.Number => FormattableString.Invariant($"{value.GetDouble():G8}"),
        JsonValueKind.Array => $"a list of {value.GetArrayLength()}",
        JsonValueKind.Object => "a table",
        _ => value.GetRawText(),
    };
}
