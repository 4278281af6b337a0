namespace EmbeddedObserver.Logs.Text;

/// <summary>A file's text for a message: short, and with nothing that a terminal would obey.</summary>
internal static class Quoted
{
    private const int LongestText = 40;
    private const int MostListed = 12;

    public static string Of(string text) =>
        $"'{string.Concat(text.Take(LongestText).Select(letter => char.IsControl(letter) ? '?' : letter))}" +
        (text.Length > LongestText ? "…'" : "'");

    public static string List(IReadOnlyCollection<string> texts) =>
        string.Join(", ", texts.Take(MostListed).Select(Of)) +
        (texts.Count > MostListed ? $" and {texts.Count - MostListed} more" : "");
}
