using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Designer;

/// <summary>What every kind of observer's design has. <see cref="Design"/> is its public face.</summary>
internal abstract record ObserverDesign
{
    public abstract FleetSpec Fleet { get; }

    /// <inheritdoc cref="Design.Cost"/>
    public abstract double Cost { get; }

    /// <inheritdoc cref="Design.CostUncoupled"/>
    public abstract double CostUncoupled { get; }

    /// <inheritdoc cref="Design.CostCentralized"/>
    public abstract double CostCentralized { get; }

    public static implicit operator Design(ObserverDesign design) => new(design);

    public string ToJson() => DesignFile.ToJson((FixedGainDesign)this);

    public void Save(string path) => OutputFile.WriteText(path, ToJson());
}
