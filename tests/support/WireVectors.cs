using System.Text.RegularExpressions;

namespace EmbeddedObserver.Tests;

/// <summary>The test vectors, read from the file that publishes them.</summary>
internal static class WireVectors
{
    public static byte[] Named(string name)
    {
        var text = File.ReadAllText(Checkout.PathOf("docs/wire-vectors.txt"));
        var hex = Regex.Match(text, $@"^{name}:\n((?:  [0-9a-f ]+\n)+)", RegexOptions.Multiline).Groups[1].Value;
        return hex.Length > 0 ? Convert.FromHexString(Regex.Replace(hex, @"\s", "")) : throw new KeyNotFoundException(name);
    }
}
