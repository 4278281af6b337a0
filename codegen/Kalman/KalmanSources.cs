using EmbeddedObserver.Codegen.Kalman.Model;
using EmbeddedObserver.Codegen.Kalman.SelfTest;
using EmbeddedObserver.Codegen.Kalman.Spelling;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Kalman;

/// <summary>The source files of a Kalman observer, around which the targets are built.</summary>
internal sealed class KalmanSources
{
    private readonly FilterModel model;
    private readonly FilterText text;
    private readonly Lazy<(string Header, string Source, long StateBytes)> inC;
    private readonly Lazy<Script> script;

    /// <param name="design">What to generate.</param>
    /// <param name="precision">Of all that the code computes.</param>
    /// <param name="agent">The one agent to serve, or null for any.</param>
    /// <param name="provenance">The names and the banner.</param>
    public KalmanSources(KalmanDesign design, Precision precision, int? agent, Provenance provenance)
    {
        Design = design;
        Provenance = provenance;
        Compiled = CompiledKalman.Compile(design, precision);
        model = new FilterModel(design, precision, agent);
        text = new FilterText(model, provenance);
        inC = new(text.InC);
        script = new(() => Rehearsal.Run(design.Spec, member => Compiled.Create(member), ExampleAgent, Real));
    }

    public KalmanDesign Design { get; }

    public Provenance Provenance { get; }

    /// <summary>The same filter in memory, from which test vectors come.</summary>
    public CompiledKalman Compiled { get; }

    public RealType Real => model.Real;

    public int FirstAgent => model.Fleet.FirstAgent;

    public int LastAgent => model.Fleet.LastAgent;

    /// <summary>An agent with the largest window, for which the test vectors are worked out.</summary>
    public int ExampleAgent => model.Fleet.ExampleAgent;

    public KalmanShape Shape => new(
        model.Size.States, model.Size.Inputs, model.Size.Sensors, model.Size.Members - 1, model.Message.MaxBytes,
        model.Size.History, model.Message.Period, model.DelaySteps, model.Control is not null);

    /// <summary>The longest body that this code may be sent: that of the largest window, in double.</summary>
    public int LongestMessageOfAnyNode => new FilterModel(Design, Precision.Binary64, agent: null).Message.MaxBytes;

    public KalmanCost Cost => KalmanCost.Of(model, inC.Value.StateBytes);

    /// <summary>The steps of <see cref="SelfTest"/>.</summary>
    public int SelfTestSteps => script.Value.Steps;

    /// <summary>The observer's header and source.</summary>
    public IEnumerable<(string Path, string Text)> InC() =>
        [($"{Provenance.Prefix}_observer.h", inC.Value.Header), ($"{Provenance.Prefix}_observer.c", inC.Value.Source)];

    /// <summary>The test vectors and <c>replay_script</c>, which checks and times an observer with them.</summary>
    public (string Path, string Text) SelfTest() => (
        $"test/{Provenance.Prefix}_observer_test.h",
        text.Render("kalman/c/observer_test.h", isCSharp: false, new { Script = script.Value }));

    /// <summary>The classes <c>Observer</c> and <c>Fleet</c>.</summary>
    public IEnumerable<(string Path, string Text)> InCSharp()
    {
        var exact = RealType.Of(Precision.Binary64);
        var definitions = Design.Spec.Sensors.Select(sensor => new
        {
            sensor.Name,
            Outputs = sensor.Outputs.Select(output => output.Name).ToList(),
            Rate = exact.Literal(sensor.Rate),
            Latency = exact.Literal(sensor.Latency),
            sensor.IsRelative,
            Agents = sensor.Agents?.Order().ToList(),
        });
        var variables = new { Definitions = definitions.ToList(), ExactSampleTime = exact.Literal(model.SampleTime) };
        return [("Observer.cs", text.InCSharp()), ("Fleet.cs", text.Render("kalman/csharp/Fleet.cs", isCSharp: true, variables))];
    }
}
