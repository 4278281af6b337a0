using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Equations;

/// <summary>One sensor as code: each output's residual, and those of its slopes that are not zero.</summary>
internal sealed class SensorModel(KalmanSpec spec, int index, RealType real)
{
    private readonly SensorSpec sensor = spec.Sensors[index];

    public string Name { get; } = Identifiers.Distinct([.. spec.Sensors.Select(one => one.Name)])[index];

    /// <summary>The number keeps it apart from every other function, whatever the user's name.</summary>
    public string Function => $"sensor{index}_{Name}";

    public string Label => Identifiers.Label(sensor.Name);

    public int OutputCount => sensor.Outputs.Count;

    public bool IsRelative => sensor.IsRelative;

    public bool IsCurved => !sensor.IsLinear;

    public bool SeesAgents => sensor.Sees != Sight.None;

    public bool ReadsInput => sensor.Formulas.Any(formula => formula.Variables().Any(one => one.Kind == VariableKind.Input));

    public IReadOnlyList<string> Texts =>
        [.. sensor.Outputs.Select((output, place) => $"{place}: {FormulaCode.Describe(spec, output.Formula)}")];

    public FunctionBody Code
    {
        get
        {
            var own = sensor.Formulas.Jacobian(VariableKind.State, spec.States.Count);
            var other = sensor.Formulas.Jacobian(VariableKind.OtherState, spec.States.Count);
            var names = Identifiers.Distinct([.. sensor.Outputs.Select(output => output.Name)]);
            var code = new FormulaCode(
                spec, real, [.. sensor.Formulas, .. own.Concat(other).SelectMany(row => row)],
                sensor.Formulas.Zip(names, (formula, name) => (formula, $"y_{name}")));
            var rows = Enumerable.Range(0, OutputCount).SelectMany(output => Row(code, output, own[output], other[output]));
            return new FunctionBody([.. code.Declarations, .. rows], code.Operations);
        }
    }

    private IEnumerable<string> Row(FormulaCode code, int output, Formula[] own, Formula[] other)
    {
        var row = $"row{output}";
        var residual = $"sample->value[{output}] - {code.PrintAsTerm(sensor.Outputs[output].Formula)}";
        yield return "";
        yield return $"row_t *const {row} = &self->rows[{output}];";
        yield return $"{row}->residual = {(sensor.Outputs[output].IsAngle ? $"wrapped({residual})" : residual)};";
        var count = 0;
        foreach (var (slopes, first) in new[] { (own, "own"), (other, "other") })
        {
            foreach (var i in Enumerable.Range(0, slopes.Length).Where(i => !slopes[i].IsZero))
            {
                var state = (first == "other" ? "other." : "") + Identifiers.Label(spec.States[i]);
                yield return $"{row}->index[{count}] = {first}{(i > 0 ? $" + {i}" : "")}; // {state}";
                yield return $"{row}->slope[{count}] = {code.Print(slopes[i])};";
                count++;
            }
        }

        var ownCount = own.Count(slope => !slope.IsZero);
        var mayBeLandmark = ownCount < count && sensor.Landmarks.Count > 0;
        yield return mayBeLandmark ? $"{row}->count = other == NONE ? {ownCount} : {count};" : $"{row}->count = {count};";
    }
}
