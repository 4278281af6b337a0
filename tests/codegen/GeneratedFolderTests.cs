using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Codegen.Tests;

public sealed class GeneratedFolderTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public void Regenerating_replaces_its_own_files_and_leaves_the_others()
    {
        Write("first\n");
        folder.Write("mine.c", "mine");

        Write("second\n");

        Assert.Equal(["second\n", "second\n", "mine"], new[] { "a.c", "test/b.c", "mine.c" }.Select(Read));
    }

    [Theory]
    [InlineData("test/b.c")]
    [InlineData(GeneratedFolder.ListName)]
    public void A_file_of_the_user_with_a_generated_name_stops_it_before_anything_is_written(string name)
    {
        folder.Write(name, "mine");

        var refusal = Assert.Throws<InputException>(() => Write("first\n"));

        Assert.Contains($"{Path.GetFileName(name)}: was not written by eobs codegen", refusal.Message, StringComparison.Ordinal);
        Assert.Equal("mine", Read(name));
        Assert.Single(Directory.GetFiles(folder.Root, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void An_edited_file_is_not_replaced()
    {
        Write("first\n");
        folder.Write("test/b.c", "first\nand an edit\n");

        Assert.Contains(
            "has been changed", Assert.Throws<InputException>(() => Write("second\n")).Message, StringComparison.Ordinal);
        Assert.Equal(["first\n", "first\nand an edit\n"], new[] { "a.c", "test/b.c" }.Select(Read));
    }

    [Fact]
    public void A_folder_of_the_first_version_is_regenerated_even_after_its_line_ends_have_changed()
    {
        folder.Write(GeneratedFolder.ListName,
            File.ReadAllText(Checkout.PathOf("tests/codegen/Fixtures/generated-v1.sha256")).ReplaceLineEndings("\r\n"));
        folder.Write("a.c", "first\r\n");

        Write("second\n");

        Assert.Equal("second\n", Read("a.c"));
    }

    [Fact]
    public void A_source_that_has_moved_is_removed_from_its_old_place()
    {
        WriteFiles("runtime/Wire/Frame.cs", "agent1.c");
        folder.Write("Mine.cs", "mine");

        WriteFiles("runtime/Network/Frame.cs");

        Assert.False(Directory.Exists(folder.PathOf("runtime/Wire")));
        Assert.Equal(["text", "text", "mine"], new[] { "runtime/Network/Frame.cs", "agent1.c", "Mine.cs" }.Select(Read));
        Assert.DoesNotContain("Wire", Read(GeneratedFolder.ListName), StringComparison.Ordinal);
    }

    [Fact]
    public void An_edited_source_that_has_moved_stops_it_before_anything_is_removed()
    {
        WriteFiles("runtime/A.cs", "runtime/B.cs");
        folder.Write("runtime/B.cs", "an edit");

        var refusal = Assert.Throws<InputException>(() => WriteFiles("runtime/C.cs"));

        Assert.Contains("B.cs: has been changed", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(["A.cs", "B.cs"], Directory.GetFiles(folder.PathOf("runtime")).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void A_file_in_place_of_the_folder_is_refused() =>
        Assert.Throws<InputException>(
            () => GeneratedFolder.Write(folder.Write("file", "mine"), new Dictionary<string, string> { ["a.c"] = "" }));

    public void Dispose() => folder.Dispose();

    private void Write(string text) =>
        GeneratedFolder.Write(folder.Root, new Dictionary<string, string> { ["a.c"] = text, ["test/b.c"] = text });

    private void WriteFiles(params string[] names) =>
        GeneratedFolder.Write(folder.Root, names.ToDictionary(name => name, _ => "text"));

    private string Read(string name) => File.ReadAllText(folder.PathOf(name));
}
