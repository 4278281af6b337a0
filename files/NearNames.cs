namespace EmbeddedObserver.Files;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class NearNames
{
    /// <summary>Up to three known names that are close to <paramref name="name"/>, the closest first.</summary>
    public static IReadOnlyList<string> Of(string name, IEnumerable<string> known)
    {
        var typed = Fold(name);
        return [.. known
            .Select(candidate => (Name: candidate, Folded: Fold(candidate)))
            .Select(candidate => (candidate.Name, candidate.Folded, Edits: Edits(typed, candidate.Folded)))
            .Where(candidate => candidate.Edits <= Math.Max(1, typed.Length / 3) || Contains(typed, candidate.Folded))
            .OrderBy(candidate => candidate.Edits)
            .Take(3)
            .Select(candidate => candidate.Name)];
    }

    /// <summary>Drops case, spaces, hyphens and underscores, which people vary freely.</summary>
    public static string Fold(string name) =>
        string.Concat(name.Where(letter => !char.IsWhiteSpace(letter) && letter is not ('_' or '-'))).ToUpperInvariant();

    private static bool Contains(string a, string b) =>
        Math.Min(a.Length, b.Length) >= 3 && (a.Contains(b, StringComparison.Ordinal) || b.Contains(a, StringComparison.Ordinal));

    /// <summary>Insertions, deletions, replacements and swaps of adjacent letters, on at most the first 64 letters.</summary>
    private static int Edits(string a, string b)
    {
        var (rows, columns) = (Math.Min(a.Length, 64), Math.Min(b.Length, 64));
        var edits = new int[rows + 1, columns + 1];
        for (var i = 0; i <= rows; i++)
        {
            for (var j = 0; j <= columns; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[rows, columns];
    }
}
