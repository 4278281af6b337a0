using System.Security.Cryptography;
using System.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Files;

namespace EmbeddedObserver.Codegen;

/// <summary>Writes generated files, and keeps a list of their hashes by which it knows them again.</summary>
internal static class GeneratedFolder
{
    public const string ListName = "generated.sha256";

    private const string Heading =
        "# eobs-generated/1: the files that eobs codegen wrote here. It replaces only these, and only while unchanged.";
    private const string Foreign = "was not written by eobs codegen";
    private const int HashLength = 64;

    public static void Write(string folder, IReadOnlyDictionary<string, string> files)
    {
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new InputException($"'{folder}' is not a folder; name a folder for the generated files");
        }

        var listPath = Path.Combine(folder, ListName);
        var hashes = ReadList(listPath);
        var changed = new List<(string Path, string Text)>();
        foreach (var (name, text) in files)
        {
            var path = Path.Combine(folder, name);
            var (wanted, found) =
                (HashOf(Encoding.UTF8.GetBytes(text)), File.Exists(path) ? HashOf(File.ReadAllBytes(path)) : null);
            if (Path.Exists(path) && found != wanted && (found is null || found != hashes.GetValueOrDefault(name)))
            {
                throw Refusal(path, hashes.ContainsKey(name) ? "has been changed since it was generated" : Foreign);
            }

            hashes[name] = wanted;
            if (found != wanted)
            {
                changed.Add((path, text));
            }
        }

        // Unchanged files keep their times, so that make does not build them again.
        changed.ForEach(file => OutputFile.WriteText(file.Path, file.Text));
        OutputFile.WriteText(
            listPath, string.Concat(hashes.Select(entry => $"{entry.Value}  {entry.Key}\n").Prepend(Heading + "\n")));
    }

    private static SortedDictionary<string, string> ReadList(string path)
    {
        var hashes = new SortedDictionary<string, string>(StringComparer.Ordinal);
        if (!Path.Exists(path))
        {
            return hashes;
        }

        var lines = File.Exists(path) ? File.ReadAllLines(path) : [];
        if (lines is not [var heading, ..] || !heading.StartsWith("# eobs-generated/", StringComparison.Ordinal))
        {
            throw Refusal(path, Foreign);
        }

        foreach (var line in lines.Skip(1).Where(line => line.Length > HashLength + 2))
        {
            hashes[line[(HashLength + 2)..].TrimEnd()] = line[..HashLength];
        }

        return hashes;
    }

    /// <summary>Line ends do not count, since version control may have changed them.</summary>
    private static string HashOf(byte[] bytes) =>
        Convert.ToHexStringLower(SHA256.HashData(Array.FindAll(bytes, value => value != '\r')));

    private static InputException Refusal(string path, string cause) =>
        new($"{path}: {cause}, so nothing was written; move it away, or choose another folder");
}
