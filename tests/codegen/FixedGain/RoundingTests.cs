using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Tests.FixedGain;

public class RoundingTests
{
    [Fact]
    public void A_slow_unseen_mode_that_float_rounds_onto_the_unit_circle_is_refused_in_float_alone()
    {
        // The second state decays by 1e-8 a step, and the float nearest to 1 − 1e-8 is 1.
        var design = ObserverDesigner.Design(SpecReader.Parse(
            """
            [agent]
            A = "-1 0; 0 -1e-4"
            Bd = "1; 0"
            C = "1 0"
            [weights]
            Q1 = 1
            Q2 = 1
            R = 1
            [network]
            agents = 2
            topology = "line"
            [design]
            sample_time = 1e-4
            """,
            "slow.toml"));

        var refusal = Assert.Throws<DesignException>(() => GeneratedCode.For(design, Target.CortexM4));

        Assert.Contains("rounded to float, the observer is not stable", refusal.Message, StringComparison.Ordinal);
        Assert.Contains("Observer.cs", GeneratedCode.For(design, Target.CSharp).Files.Keys);
    }

    [Fact]
    public void The_precision_lost_follows_the_spacing_of_floats_at_the_distance()
    {
        var losses = PrecisionLoss.Measure(Platoon.Plain, agent: 2);

        Assert.InRange(losses[0].Share, 1e-9, 1e-5);
        Assert.All(losses.Skip(1), loss =>
            Assert.InRange(loss.Rms / (MathF.BitIncrement((float)loss.Distance) - loss.Distance), 0.1, 5));
        Assert.Equal(1e6, losses.First(loss => loss.Share > PrecisionLoss.Harmless).Distance);
    }
}
