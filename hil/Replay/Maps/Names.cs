using EmbeddedObserver.Files;

namespace EmbeddedObserver.Hil.Replay.Maps;

/// <summary>Finds a typed name among those of a spec.</summary>
internal static class Names
{
    /// <summary>Its place, by the exact name or else without regard to case, spaces and underscores; −1 for none.</summary>
    public static int Find(IReadOnlyList<string> names, string typed)
    {
        var exact = names.ToList().IndexOf(typed);
        return exact >= 0 ? exact : names.Select(NearNames.Fold).ToList().IndexOf(NearNames.Fold(typed));
    }

    public static string Advice(string typed, IReadOnlyList<string> names) => NearNames.Of(typed, names) is [var near, ..]
        ? $"did you mean {near}?"
        : names.Count == 0 ? "it has none" : $"it has {string.Join(", ", names)}";
}
