using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Files.Tests.Documents;

public sealed class DocumentTextTests
{
    [Theory]
    [InlineData("# σ 😀\n[w]\nstd = 1.5     # m\nR = 1", "# σ 😀\n[w]\nstd = 0.125   # m\nR = 1")]
    [InlineData("[w]\nstd = [\n  1, # x\n  2, # [m]\n] # m\n", "[w]\nstd = 0.125 # m\n")]
    [InlineData("w = { std = \"1 2\", R = 1 }", "w = { std = 0.125, R = 1 }")]
    [InlineData("w.std=+1_000", "w.std=0.125")]
    [InlineData("{ \"σ😀\": 1, \"w\": { \"std\": [1, 2] , \"R\": 1 } }", "{ \"σ😀\": 1, \"w\": { \"std\": 0.125 , \"R\": 1 } }")]
    [InlineData("{\"w\":{\"std\":\"σ\"}}", "{\"w\":{\"std\":0.125}}")]
    public void A_value_is_replaced_and_the_rest_stays(string text, string expected) =>
        Assert.Equal(expected, DocumentText.Replace(text, Section.Parse(text, "a").Table("w").Required("std"), "0.125"));

    [Fact]
    public void Items_of_a_list_are_replaced_between_their_comments()
    {
        const string Text = "std = [1, 2,     # first\n       3]        # last\n";
        var items = Section.Parse(Text, "a").Required("std").AsList();
        var changed = DocumentText.Replace(Text, [(items[0], "10"), (items[1], "20")]);
        Assert.Equal("std = [10, 20,   # first\n       3]        # last\n", changed);
    }

    [Theory]
    [InlineData("[w]\n  std = 1 # m\n\n[x]\n", "[w]\n  std = 1 # m\n  R = 4\n\n[x]\n")]
    [InlineData("w.std = 1\nx = 2", "w.std = 1\nw.R = 4\nx = 2")]
    [InlineData("w = { std = 1 }\n", "w = { std = 1, R = 4 }\n")]
    [InlineData("[w] # empty\n[x]\n", "[w] # empty\nR = 4\n[x]\n")]
    [InlineData("[x]\ny = 1", "[x]\ny = 1\n\n[w]\nR = 4\n")]
    [InlineData("{\"w\": {\"std\": [1]}}", "{\"w\": {\"std\": [1], \"R\": 4}}")]
    [InlineData("{\"x\": 1}", "{ \"w\": { \"R\": 4 },\"x\": 1}")]
    public void A_key_is_added_as_its_table_is_written(string text, string expected) =>
        Assert.Equal(expected, DocumentText.Add(text, "a", root => root.Table("w"), "w", "R", "4"));
}
