using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Files.Tests;

public class DocumentTests
{
    [Fact]
    public void Tables_and_lists_of_tables_may_be_taken_up_again_later_in_the_file()
    {
        var root = Section.Parse("a.x = 1\nb = 2\na.y = 3\n[[f]]\nk = 1\n[g]\n[[f]]\nk = 2\n[f.inner]\nz = 4\n", "a.toml");

        Assert.Equal(["x", "y"], root.Table("a").Keys);
        Assert.Equal([1, 2], root.Required("f").AsList().Select(item => item.AsSection().Required("k").AsNumber()));
        Assert.Equal([4, 7], root.Required("f").AsList().Select(item => item.Line));
        Assert.Equal(4, root.Required("f").AsList()[1].AsSection().Table("inner").Required("z").AsNumber());
    }
}
