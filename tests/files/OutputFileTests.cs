using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Files.Tests;

public class OutputFileTests
{
    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new TempFolder();
        var path = folder.Write("design.json", "old");

        Assert.Throws<InputException>(() => OutputFile.Write(path, stream =>
        {
            stream.Write("half"u8);
            throw new IOException("the disk is full");
        }));

        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void An_input_is_recognised_through_a_link_to_its_folder()
    {
        Require.Linux();
        using var folder = new TempFolder();
        var spec = folder.Write("real/spec.toml", "");
        Directory.CreateSymbolicLink(folder.PathOf("link"), folder.PathOf("real"));

        var failure = Assert.Throws<InputException>(() => OutputFile.CheckDistinct([folder.PathOf("link/./spec.toml")], [spec]));

        Assert.Contains("is also an input", failure.Message, StringComparison.Ordinal);
    }
}
