using System.Text.RegularExpressions;

namespace EmbeddedObserver.Tests;

/// <summary>The test vectors, read from the page that publishes them.</summary>
internal static class WireVectors
{
    public static byte[] Named(string name)
    {
        var page = File.ReadAllText(Checkout.PathOf("docs/wire-protocol.md"));
        var hex = Regex.Match(page, $@"^{name}:\n((?:  [0-9a-f ]+\n)+)", RegexOptions.Multiline).Groups[1].Value;
        return hex.Length > 0 ? Convert.FromHexString(Regex.Replace(hex, @"\s", "")) : throw new KeyNotFoundException(name);
    }
}
