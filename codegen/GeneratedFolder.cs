using System.Security.Cryptography;
using System.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;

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

        var obsolete = Obsolete(hashes, files);
        foreach (var name in obsolete)
        {
            var path = Path.Combine(folder, name);
            if (File.Exists(path) && HashOf(File.ReadAllBytes(path)) != hashes[name])
            {
                throw Refusal(path, "has been changed since it was generated, and is no longer part of the generated code");
            }
        }

        foreach (var name in obsolete)
        {
            Remove(folder, name);
            hashes.Remove(name);
        }

        // Unchanged files keep their times, so that make does not build them again.
        changed.ForEach(file => OutputFile.WriteText(file.Path, file.Text));
        OutputFile.WriteText(
            listPath, string.Concat(hashes.Select(entry => $"{entry.Value}  {entry.Key}\n").Prepend(Heading + "\n")));
    }

    /// <summary>
    /// A C# project compiles every source in its folder, so one that an earlier release wrote must go. Other files stay, since
    /// the C of several agents may share a folder.
    /// </summary>
    private static List<string> Obsolete(SortedDictionary<string, string> listed, IReadOnlyDictionary<string, string> files)
    {
        if (!files.Keys.Any(IsCSharp))
        {
            return [];
        }

        return [.. listed.Keys.Where(name => IsCSharp(name) && IsInside(name) && !files.ContainsKey(name))];

        static bool IsCSharp(string name) => name.EndsWith(".cs", StringComparison.Ordinal);
        static bool IsInside(string name) => !Path.IsPathRooted(name) && !name.Split('/', '\\').Contains("..");
    }

    /// <summary>Removes a file, and the folders that this leaves empty.</summary>
    private static void Remove(string folder, string name)
    {
        var path = Path.Combine(folder, name);
        try
        {
            if (File.Exists(path))
            {
                File.Delete(path);
            }

            for (var parent = Path.GetDirectoryName(name); !string.IsNullOrEmpty(parent); parent = Path.GetDirectoryName(parent))
            {
                var directory = new DirectoryInfo(Path.Combine(folder, parent));
                if (directory.Exists && !directory.EnumerateFileSystemInfos().Any())
                {
                    directory.Delete();
                }
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: is no longer generated, and cannot be removed: {failure.Message}", failure);
        }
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
