using System.Globalization;
using System.Xml.Linq;
using EmbeddedObserver.Codegen.Tests.FixedGain;
using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;
using EmbeddedObserver.Codegen.Tests.Targets.C;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Text;

public class TextTests
{
    [Theory]
    [InlineData("int", "int", "*/", "Geschwindigkeit ü")]
    [InlineData("9 --> <\"{{x}}\"> $(HOME) \\", "a b", "A-B", "ends in a backslash \\")]
    [InlineData("車列", "位置", "trigraph ??/", "\u202Eright to left")]
    public void Any_names_give_valid_C_and_CSharp_and_reach_the_node_unchanged(string name, params string[] states)
    {
        var design = Platoon.With(spec => spec with
        {
            Name = name,
            GateSigma = 5,
            Agent = spec.Agent with { States = states, Outputs = [states[1]], Inputs = [states[2]] },
        });
        var node = GeneratedCode.For(design, Target.CSharp);
        using var program = new CProgram(GeneratedCode.For(design, Target.C));

        var described = (AgentDefinition)FleetTests.FleetOf(node).GetMethod("Describe")!.Invoke(null, [1])!;

        Assert.Equal([name, .. states], described.States.Prepend(described.DesignName));
        Assert.Matches("^[a-z0-9-]+$", XDocument.Parse(node.Files["Node.csproj"]).Descendants("AssemblyName").Single().Value);
        program.AssertSelfTestPasses();
    }

    [Theory]
    [InlineData("position|Geschwindigkeit ü|yaw (rad/s)", "position|geschwindigkeit_u|yaw_rad_s")]
    [InlineData("x|X|x_2", "x_1|x_2|x_2_3")]
    [InlineData("θ|speed", "1|speed_2")]
    public void Identifiers_keep_what_they_can_of_the_names_and_never_collide(string names, string identifiers) =>
        Assert.Equal(identifiers.Split('|'), Identifiers.Distinct(names.Split('|')));

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void Every_target_is_the_same_text_in_another_locale(string locale)
    {
        var design =
            RandomDesigns.Of(1, new DesignShape(3, 1, 1, 1) { Relative = true, Gate = true, Controller = true, X0 = true });
        var agent = design.Spec.Agent with { States = ["I", "idle", "İ"] };
        design = design with { Spec = design.Spec with { Name = "Initial", Agent = agent } };
        Assert.SkipWhen(CultureInfo.GetCultures(CultureTypes.SpecificCultures).Length < 2, "this system has no locale data");

        Assert.Equal(TextIn(CultureInfo.InvariantCulture), TextIn(CultureInfo.GetCultureInfo(locale)));

        string[] TextIn(CultureInfo culture)
        {
            var before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            try
            {
                return [.. new[] { Target.CSharp, Target.CortexM4 }.SelectMany(target => GeneratedCode.For(design, target).Files)
                    .Select(file => file.Key + file.Value)];
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }
    }

    [Fact]
    public void Zero_and_unit_terms_are_folded_away_and_no_path_or_carriage_return_gets_in()
    {
        var files = GeneratedCode.For(Platoon.Plain, Target.C).Files;
        var step = files["platoon_observer.c"];

        Assert.Contains("const double cx_position = x_position;", step, StringComparison.Ordinal);
        Assert.Matches(@"self->x\[1\] \+= [\d.]+ \* x_acceleration \+ [\d.]+ \* u_demand; // speed", step);
        Assert.DoesNotMatch(@"\b[01]\.0 \*", step);
        Assert.All(files.Values, text => Assert.False(
            text.Contains('\r', StringComparison.Ordinal) || text.Contains(Checkout.Root, StringComparison.Ordinal)));
    }
}
