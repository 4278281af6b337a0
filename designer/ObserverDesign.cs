using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer;

/// <summary>What every kind of observer's design has. <see cref="Design"/> is its public face.</summary>
internal abstract record ObserverDesign
{
    /// <summary>Is told each warning of every spec that is designed, so that no command can forget to show them.</summary>
    public static event Action<string>? Warned;

    public abstract FleetSpec Fleet { get; }

    /// <summary>Tells this design's messages from those of any other.</summary>
    public abstract uint Fingerprint { get; }

    /// <inheritdoc cref="Design.Cost"/>
    public abstract double Cost { get; }

    /// <inheritdoc cref="Design.CostUncoupled"/>
    public abstract double CostUncoupled { get; }

    /// <inheritdoc cref="Design.CostCentralized"/>
    public abstract double CostCentralized { get; }

    public static implicit operator Design(ObserverDesign design) => new(design);

    /// <summary>Reads a design file, or reads a spec and designs it.</summary>
    public static ObserverDesign Load(string path, Action<string>? progress = null) =>
        Parse(InputFile.ReadText(path), path, progress);

    /// <summary>The same from text. A design's form is checked here, and its claims by <see cref="Verify"/>.</summary>
    public static ObserverDesign Parse(string text, string file, Action<string>? progress = null)
    {
        var root = Section.Parse(text, file);
        if (DesignFile.IsDesign(root))
        {
            return root["method"]?.Is(MethodChoice.Kalman) == true
                ? KalmanDesignFile.Read(root, text)
                : DesignFile.Read(root, text);
        }

        return MethodChoice.IsKalman(root)
            ? KalmanDesign.Of(WithWarningsShown(KalmanSpecReader.Read(root)), progress)
            : ObserverDesigner.Design(WithWarningsShown(SpecReader.Read(root)), progress);
    }

    /// <summary>For work that only fixed gains have.</summary>
    public FixedGainDesign AsFixedGain() => this as FixedGainDesign
        ?? throw new InputException($"{Fleet.Source}: this needs a design with fixed gains, but its method is \"kalman\"");

    /// <summary>The text of the design file.</summary>
    public abstract string ToJson();

    /// <summary>Works every claim out again.</summary>
    public abstract IReadOnlyList<Finding> Verify(Action<string>? progress = null);

    public void Save(string path) => OutputFile.WriteText(path, ToJson());

    private static T WithWarningsShown<T>(T spec)
        where T : FleetSpec
    {
        foreach (var warning in spec.Warnings)
        {
            Warned?.Invoke(warning);
        }

        return spec;
    }
}
