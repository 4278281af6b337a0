using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Equations;

/// <summary>The dynamics as code: the rates, their slopes, and how a state moves with them.</summary>
internal sealed class MotionModel(KalmanSpec spec, MotionPattern pattern, RealType real)
{
    public bool IsDiscrete => pattern.IsDiscrete;

    /// <summary>Whether the slopes depend on the parameters alone, so that a member's motion is worked out once.</summary>
    public bool IsLinear { get; } = pattern.StateSlopes.Concat(pattern.InputSlopes).SelectMany(row => row)
        .All(slope => slope.Variables().All(variable => variable.IsParameter));

    public bool HasCurvature => !IsDiscrete && CurvedStates.Any();

    public IReadOnlyList<int> Angles => [.. pattern.States.Where(i => spec.Dynamics.IsAngle[i])];

    public IReadOnlyList<string> Texts =>
    [
        .. from i in pattern.States
           let name = Identifiers.Label(spec.States[i])
           select $"{(IsDiscrete ? "next" : "d/dt")} {name} = {FormulaCode.Describe(spec, spec.Dynamics.Formulas[i])}",
    ];

    public FunctionBody Rates
    {
        get
        {
            var rates = spec.Dynamics.Formulas.Select((next, i) => IsDiscrete ? next - Formula.Of(VariableKind.State, i) : next);
            return Assign([.. rates.Select((rate, i) => ($"rates[{i}]", rate))]);
        }
    }

    public FunctionBody Slopes => Assign(
    [
        .. from pair in pattern.Pairs
           where pattern.A(pair.I, pair.J).IsVariable
           select ($"slopes->a[{pair.I}][{pair.J}]", pattern.StateSlopes[pair.I][pair.J]),
        .. from i in pattern.States
           from input in pattern.Inputs
           where pattern.B(i, input).IsVariable
           select ($"slopes->b[{i}][{input}]", pattern.InputSlopes[i][input]),
    ]);

    /// <summary>moved = x + G rates</summary>
    public IReadOnlyList<string> Move =>
    [
        .. from i in pattern.States
           let change = Entry.Bracket(pattern.States.Select(k => pattern.G(i, k) * $"rates[{k}]"), real)
           select $"moved[{i}] = {Entry.Sum([$"x[{i}]", change], real)};",
    ];

    /// <summary>
    /// moved += G (f(moved) − f(x) − A (moved − x)) / 3: the exponential Rosenbrock method exprb32 of Hochbruck, Ostermann and
    /// Schweitzer (2009), with φ₃ taken as φ₁ / 6.
    /// </summary>
    public IReadOnlyList<string> Curvature =>
    [
        .. from i in CurvedStates
           let foreseen = Entry.Bracket(pattern.States.Select(k => pattern.A(i, k) * $"(moved[{k}] - x[{k}])"), real)
           select $"const real missed{i} = {Entry.Sum([$"end_rates[{i}] - rates[{i}]", new Entry(-1, null) * foreseen], real)};",
        .. from i in pattern.States
           let change = Entry.Bracket(CurvedStates.Select(k => pattern.G(i, k) * $"missed{k}"), real)
           where !change.IsZero
           select $"moved[{i}] += {Entry.Sum([change], real)} / 3;",
    ];

    /// <summary>noise += G b variance b' G', for each input</summary>
    public IReadOnlyList<string> InputError => [.. pattern.Inputs.SelectMany(ErrorOf)];

    /// <summary>Adds the whole of an input's error to each state on which its effect depends on the state.</summary>
    public IReadOnlyList<string> SidewaysError =>
    [
        .. from input in pattern.Inputs
           let turned = pattern.States.Where(i => DependsOnState(pattern.InputSlopes[i][input])).ToList()
           where turned.Count > 1
           let effects = turned.Select(i => pattern.G(i, i) * pattern.B(i, input)).Select(effect => effect * effect)
           from i in turned
           select $"noise->at[{i}][{i}] += variance[{input}] * ({Entry.Sum(effects, real)});",
    ];

    private IEnumerable<int> CurvedStates => pattern.States.Where(i => pattern.StateSlopes[i].Any(DependsOnState));

    private static bool DependsOnState(Formula slope) => slope.Variables().Any(variable => variable.Kind == VariableKind.State);

    private IEnumerable<string> ErrorOf(int input)
    {
        var reached = new List<int>();
        foreach (var i in pattern.States)
        {
            var terms = pattern.States.Select(k => pattern.G(i, k) * pattern.B(k, input)).ToList();
            if (terms.Any(term => !term.IsZero))
            {
                reached.Add(i);
                yield return $"const real effect{i}_{input} = {Entry.Sum(terms, real)};";
            }
        }

        foreach (var (i, j) in pattern.NoisePairs.Where(pair => reached.Contains(pair.I) && reached.Contains(pair.J)))
        {
            yield return $"noise->at[{i}][{j}] += effect{i}_{input} * variance[{input}] * effect{j}_{input};";
        }
    }

    private FunctionBody Assign(List<(string Place, Formula Formula)> results)
    {
        var code = new FormulaCode(spec, real, [.. results.Select(result => result.Formula)], []);
        var assignments = results.Select(result => $"{result.Place} = {code.Print(result.Formula)};");
        return new FunctionBody([.. code.Declarations, .. assignments], code.Operations);
    }
}
