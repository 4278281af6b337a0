using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using EmbeddedObserver.Cli.Commands.Examples;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Replay.Maps;
using Json.Schema;
using Tomlyn;
using Tomlyn.Model;

namespace EmbeddedObserver.Cli.Tests.Commands.Examples;

public class SchemaTests
{
    private static readonly JsonSchema Spec = JsonSchema.FromText(Text("spec"));
    private static readonly JsonSchema Scenario = JsonSchema.FromText(Text("scenario"));
    private static readonly JsonSerializerOptions NamedNumbers =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    [Fact]
    public void Every_example_is_valid_and_a_misspelt_key_is_not() => Assert.All(Example.All, example =>
    {
        var schema = example.IsScenario ? Scenario : Spec;
        Assert.True(IsValid(schema, example.Text), example.Name);
        Assert.False(IsValid(schema, example.Text + "\nmisspelt = 1\n"), example.Name);
    });

    [Fact]
    public void The_spec_schema_describes_exactly_the_keys_that_are_read()
    {
        var properties = JsonNode.Parse(Text("spec"))!["properties"]!.AsObject();

        Assert.Equal(
            ["$schema", .. SpecKeys.Plain, .. SpecKeys.Tables.Select(table => table.Name), "sensor", .. SpecKeys.FreeTables],
            properties.Select(property => property.Key));
        foreach (var (name, keys) in SpecKeys.Tables.Append(("sensor", [.. SpecKeys.Sensor])))
        {
            var table = properties[name]!["items"] ?? properties[name]!;
            Assert.Equal(keys, table["properties"]!.AsObject().Select(property => property.Key));
            Assert.All(keys, key => Assert.NotNull(table["properties"]![key]!["description"]));
        }
    }

    [Fact]
    public void The_log_map_schema_describes_exactly_the_keys_that_are_read()
    {
        var schema = JsonSchema.FromText(Text("log-map"));
        var root = JsonNode.Parse(Text("log-map"))!;

        foreach (var (name, keys) in LogMapReader.Keys)
        {
            var table = name == "" ? root : root["properties"]![name]!;
            var properties = table["properties"] ?? (table["items"] ?? table["additionalProperties"]!)["properties"]!;
            Assert.Equal(keys, properties.AsObject().Select(property => property.Key).Except(["$schema"]));
            Assert.All(keys, key => Assert.NotNull(Resolved(root, properties[key]!)["description"]));
        }

        Assert.All((string[])["examples/maps/mrclam-map.toml", "tests/hil/Fixtures/log-map-1.toml"], path =>
        {
            var text = File.ReadAllText(Checkout.PathOf(path));
            Assert.True(IsValid(schema, text), path);
            Assert.False(IsValid(schema, text + "\nmisspelt = 1\n"), path);
        });
    }

    [Fact]
    public void The_design_schema_has_every_key_of_the_stored_designs()
    {
        var schema = JsonSchema.FromText(Text("design"));
        var paths = Directory.GetFiles(Checkout.PathOf("tests/designer/Fixtures"), "design-*.json");

        Assert.NotEmpty(paths);
        Assert.All(paths, path =>
        {
            var text = File.ReadAllText(path);
            var misspelt = text.Replace("\"method\"", "\"misspelt\": 1, \"method\"", StringComparison.Ordinal);
            Assert.True(schema.Evaluate(JsonElement.Parse(text)).IsValid, path);
            Assert.False(schema.Evaluate(JsonElement.Parse(misspelt)).IsValid, path);
        });
    }

    /// <summary>A key without a description of its own has that of the definition that it refers to.</summary>
    private static JsonNode Resolved(JsonNode root, JsonNode key) =>
        key["description"] is null && (string?)key["$ref"] is { } reference ? root["$defs"]![reference.Split('/')[^1]]! : key;

    private static string Text(string kind) => File.ReadAllText(Checkout.PathOf($"schemas/{kind}.schema.json"));

    /// <summary>TOML's inf is null in JSON.</summary>
    private static bool IsValid(JsonSchema schema, string toml)
    {
        var json = JsonSerializer.Serialize(TomlSerializer.Deserialize<TomlTable>(toml), NamedNumbers);
        return schema.Evaluate(JsonElement.Parse(json.Replace("\"Infinity\"", "null", StringComparison.Ordinal))).IsValid;
    }
}
