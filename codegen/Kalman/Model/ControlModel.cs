using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Model;

/// <summary>The regulator's numbers, as literals.</summary>
internal sealed class ControlModel(KalmanSpec spec, ControllerSpec wanted, KalmanController controller, RealType real)
{
    public IReadOnlyList<string> Absolute => Literals(controller.Gains.KAbsolute.ToRowMajorArray());

    public IReadOnlyList<string> Relative => Literals(controller.Gains.KRelative.ToRowMajorArray());

    public IReadOnlyList<string> Lowest => Literals(wanted.InputMin ?? spec.Inputs.Select(_ => double.NegativeInfinity));

    public IReadOnlyList<string> Highest => Literals(wanted.InputMax ?? spec.Inputs.Select(_ => double.PositiveInfinity));

    public IReadOnlyList<string> Fallback => Literals(wanted.Fallback);

    public int MaxBlindSteps => (int)Math.Min(Math.Floor(wanted.MaxBlindTime / spec.SampleTime + 1e-9), 1e9);

    private string[] Literals(IEnumerable<double> values) =>
        [.. values.Select(value => real.Literal(Math.Clamp(value, -real.LargestSquare, real.LargestSquare)))];
}
