using EmbeddedObserver.Designer.Specs;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>How samples set the state, on plain matrices.</summary>
internal sealed class MatrixStart(AgentModel agent)
{
    private readonly Matrix inverse = agent.C.PseudoInverse();

    // Not zero where an output depends on a state, through any chain of derivatives.
    private readonly Matrix dependence = agent.C.PointwiseAbs()
        * (agent.A.PointwiseAbs().PointwiseSign() + Matrix.Build.DenseIdentity(agent.A.RowCount)).Power(agent.A.RowCount);

    public Vector FromAll(Vector y) => inverse * y;

    public Vector FromOne(Vector x, int output, double value) =>
        x + (inverse.Column(output) * ((value - (agent.C.Row(output) * x)) / (agent.C.Row(output) * inverse.Column(output))));

    /// <summary>The state, with NaN where only an output that has not come could tell.</summary>
    public Vector Known(Vector x, uint unset) => unset == 0 ? x.Clone() : x.MapIndexed((state, value) =>
        Enumerable.Range(0, agent.C.RowCount).Where(output => dependence[output, state] > 0).ToArray() is [var only]
            && agent.C[only, state] != 0 && (unset >> only & 1) != 0 ? double.NaN : value);
}
