namespace EmbeddedObserver.Codegen.Text;

/// <summary>The files that are built into this assembly, with the same line ends on every system.</summary>
internal static class EmbeddedText
{
    public static IEnumerable<string> NamesUnder(string folder) => typeof(EmbeddedText).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(folder + "/", StringComparison.Ordinal)).Order(StringComparer.Ordinal);

    public static string Of(string name)
    {
        using var reader = new StreamReader(typeof(EmbeddedText).Assembly.GetManifestResourceStream(name)
            ?? throw new ArgumentException($"No file {name} is built in.", nameof(name)));
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
