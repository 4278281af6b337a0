using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Tests.FixedGain;

/// <summary>What the designer predicts, against seeded runs of the generated code on a simulated fleet.</summary>
public class MonteCarloTests
{
    private const double Tolerance = 0.03;

    [Theory]
    [InlineData("paper-q5", 0, "Lmi")]
    [InlineData("paper-q5", 0, "Tuned")]
    [InlineData("paper-q5", 1, "Tuned")]
    [InlineData("paper-q25", 0, "Tuned")]
    [InlineData("paper-q25", 1, "Tuned")]
    [InlineData("platoon", 0, "Tuned")]
    [InlineData("platoon", 1, "Tuned")]
    public void The_generated_code_has_the_predicted_cost_and_deviations(string example, int delay, string method)
    {
        var design = Design(example, delay, Enum.Parse<ObserverMethod>(method));
        var variances = new NoisyFleet(design).Variances(loss: 0);
        Assert.Equal(1, variances.Sum(agent => agent.Sum()) / design.Sampled.Cost, Tolerance);
        for (var agent = 1; agent <= variances.Length; agent++)
        {
            Assert.All(
                variances[agent - 1].Zip(design.Certificate.ErrorStd.Of(agent)),
                pair => Assert.Equal(1, Math.Sqrt(pair.First) / pair.Second, Tolerance));
        }
    }

    [Theory]
    [InlineData("paper-q25", 1)]
    [InlineData("platoon", 0)]
    [InlineData("platoon", 1)]
    public void The_generated_code_has_the_predicted_cost_when_messages_are_lost(string example, int delay)
    {
        var design = Design(example, delay, ObserverMethod.Tuned);
        var fleet = new NoisyFleet(design);
        Assert.All(
            design.Certificate.Loss,
            loss => Assert.Equal(1, fleet.Variances(loss.Rate).Sum(agent => agent.Sum()) / loss.Cost!.Value, Tolerance));
    }

    private static FixedGainDesign Design(string example, int delay, ObserverMethod method) =>
        ObserverDesigner.Design(
            SpecReader.Load(Checkout.Example($"{example}.toml")) with { DelaySteps = delay, Method = method });
}
