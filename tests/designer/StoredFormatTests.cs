using System.Text;
using System.Text.Json.Nodes;

namespace EmbeddedObserver.Designer.Tests;

/// <summary>The fixtures are files as users have stored them, and are never edited.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("design-1.json", 0xDC2A688Du)]
    [InlineData("design-1-given.json", 0x492E0550u)]
    public void A_stored_design_opens_whole_verifies_and_keeps_its_fingerprint(string name, uint fingerprint)
    {
        var design = Design.Load(Fixture(name));

        Assert.Equal(Stored(name).ToJsonString(), JsonNode.Parse(design.ToJson())!.ToJsonString());
        Assert.Empty(design.Verify());
        Assert.Equal(fingerprint, DesignFile.Fingerprint(DesignFile.Load(Fixture(name))));
    }

    [Theory]
    [InlineData("spec-1.toml", "design-1.json")]
    [InlineData("spec-1-given.json", "design-1-given.json")]
    public void A_stored_spec_keeps_its_meaning_and_its_costs(string spec, string name)
    {
        var (design, stored) = (Design.Load(Fixture(spec)), Stored(name));

        Assert.Equal(stored["spec"]!.ToJsonString(), JsonNode.Parse(design.ToJson())!["spec"]!.ToJsonString());
        Assert.Equal(((string)stored["name"]!, (int)stored["spec"]!["network"]!["agents"]!), (design.Name, design.Agents));
        Assert.Equal((double)stored["sampled"]!["cost"]!, design.Cost, 1e-6);
        Assert.Equal((double)stored["sampled"]!["cost_uncoupled"]!, design.CostUncoupled, 1e-9);
        Assert.Equal((double)stored["sampled"]!["cost_centralized"]!, design.CostCentralized, 1e-9);
    }

    [Fact]
    public void A_design_that_windows_has_saved_again_reads_the_same()
    {
        var (clean, path) = (Design.Load(Fixture("design-1.json")), folder.PathOf("design.json"));
        clean.Save(path);
        var text = File.ReadAllText(path).ReplaceLineEndings("\r\n");
        File.WriteAllText(path, text, Encoding.Unicode);

        Assert.Equal(clean.ToJson(), Design.Load(path).ToJson());
        Assert.Equal(clean.ToJson(), Design.Parse($"\uFEFF{text}").ToJson());
    }

    [Fact]
    public void An_edited_gain_is_named_by_verify()
    {
        var file = Stored("design-1.json");
        file["sampled"]!["L"]![0]![0] = 0.03;

        Assert.Contains(
            Design.Parse(file.ToJsonString()).Verify(), fault => fault.StartsWith("sampled.cost: ", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("format", "\"eobs-design/2\"", "eobs-design/2")]
    [InlineData("sampled.M", null, "lacks")]
    [InlineData("sampled.M", "[[1], [2]]", "sampled.M is 2 × 1, but this design's agent needs 2 × 2")]
    [InlineData("sampled.F", "null", "sampled.F")]
    [InlineData("sampled.cost", "\"low\"", "sampled.cost")]
    [InlineData("certificate", "null", "certificate")]
    [InlineData("certificate.loss", "null", "certificate.loss")]
    [InlineData("certificate.loss", "[null]", "certificate.loss")]
    [InlineData("controller", null, "controller")]
    [InlineData("name", "\"other\"", "differs from spec.name")]
    public void A_damaged_design_is_refused_with_its_file_and_key(string key, string? value, string message)
    {
        var (file, keys) = (Stored("design-1.json"), key.Split('.'));
        var table = keys[..^1].Aggregate(file, (parent, name) => parent[name]!).AsObject();
        table.Remove(keys[^1]);
        if (value is not null)
        {
            table.Add(keys[^1], JsonNode.Parse(value));
        }

        var path = folder.Write("design.json", file.ToJsonString());
        var failure = Assert.Throws<InputException>(() => Design.Load(path));

        Assert.StartsWith(path, failure.Message, StringComparison.Ordinal);
        Assert.Contains(message, failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_design_cut_short_anywhere_is_refused()
    {
        var text = File.ReadAllText(Fixture("design-1.json")).TrimEnd();

        Assert.All(
            Enumerable.Range(0, text.Length / 50), cut => Assert.Throws<InputException>(() => Design.Parse(text[..(50 * cut)])));
    }

    [Theory]
    [InlineData("null")]
    [InlineData("-1")]
    [InlineData("1000000000")]
    [InlineData("[]")]
    [InlineData("[[1]]")]
    public void A_wrong_value_anywhere_in_a_design_is_refused_or_judged_and_never_a_crash(string value)
    {
        var count = Descendants(Stored("design-1.json")).Count();

        Assert.InRange(count, 200, 1000);
        Assert.All(Enumerable.Range(0, count), index =>
        {
            var file = Stored("design-1.json");
            var node = Descendants(file).ElementAt(index);
            var path = node.GetPath();
            node.ReplaceWith(JsonNode.Parse(value));
            var failure = Record.Exception(() => Design.Parse(file.ToJsonString()).Verify());
            Assert.True(failure is null or InputException or DesignException, $"{path}: {failure}");
        });
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode parent) =>
        (parent switch { JsonObject table => table.Select(pair => pair.Value), JsonArray list => list, _ => [] })
            .SelectMany(child => Descendants(child!).Prepend(child!));

    private static string Fixture(string name) => Checkout.PathOf($"tests/designer/Fixtures/{name}");

    private static JsonNode Stored(string name) => JsonNode.Parse(File.ReadAllText(Fixture(name)))!;
}
