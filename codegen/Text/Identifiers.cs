using System.Text;

namespace EmbeddedObserver.Codegen.Text;

/// <summary>Turns users' names into identifiers and comments, in the same way under every locale.</summary>
internal static class Identifiers
{
    private const int LongestName = 32;
    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ";
    private const string Plain = "aaaaaaceeeeiiiinoooooouuuuyysaaaaaaceeeeiiiinoooooouuuuy";

    /// <summary>Lower-case ASCII words joined by underscores; empty if the name has no Latin letter or digit.</summary>
    public static string Snake(string name)
    {
        var letters = string.Concat(name.Select(letter =>
            char.IsAsciiLetterOrDigit(letter) ? char.ToLowerInvariant(letter)
            : Accented.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var place ? Plain[place] : ' '));
        var snake = string.Join('_', letters.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return snake[..Math.Min(snake.Length, LongestName)].TrimEnd('_');
    }

    /// <summary>What starts every C symbol and file name of a design.</summary>
    public static string Prefix(string designName) =>
        Snake(designName) is [>= 'a' and <= 'z', ..] snake ? snake : Snake($"design {designName}");

    public static string Pascal(string snake) =>
        string.Concat(snake.Split('_').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    /// <summary>One identifier for each name. Names that would share one, or have none, are numbered.</summary>
    public static IReadOnlyList<string> Distinct(IReadOnlyList<string> names)
    {
        var snakes = names.Select(Snake).ToArray();
        return snakes.Contains("") || snakes.Distinct().Count() < snakes.Length
            ? [.. snakes.Select((snake, index) => $"{snake}_{index + 1}".TrimStart('_'))]
            : snakes;
    }

    /// <summary>The name without anything that could end or continue a comment, or reorder the text around it.</summary>
    public static string Label(string name) => string.Concat(name.EnumerateRunes().Take(2 * LongestName).Select(rune =>
        Rune.IsLetterOrDigit(rune) || (rune.IsAscii && " _-+.,:()[]^%/".Contains((char)rune.Value, StringComparison.Ordinal))
            ? rune.ToString()
            : "_"));

    /// <summary>A C# string literal of ASCII characters.</summary>
    public static string Quoted(string text) => '"' + string.Concat(text.Select(letter =>
        letter is >= ' ' and <= '~' and not ('"' or '\\') ? letter.ToString() : $"\\u{(int)letter:x4}")) + '"';
}
