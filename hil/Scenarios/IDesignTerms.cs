using EmbeddedObserver.Designer;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>The simulated sensors, in the terms of one kind of observer.</summary>
internal abstract record SensorSettings;

/// <summary>What the reader of a scenario needs of a design, and the parts of a scenario that depend on its kind.</summary>
internal interface IDesignTerms
{
    ObserverDesign Design { get; }

    FleetLayout Layout { get; }

    /// <summary>The seconds in which the observers forget their start.</summary>
    double SettlingTime { get; }

    /// <summary>The state that the design expects an agent to start in; null where it does not say.</summary>
    double[]? StartOf(int agent);

    /// <summary>Each agent's value of a parameter of the spec; null if it has none of this name.</summary>
    double[]? Parameter(string name);

    /// <summary>Why a figure cannot be measured for this design; null if it can.</summary>
    string? WhyNot(Measure measure);

    SensorSettings ReadSensors(Section root, ScenarioTerms terms, PlantSettings plant);

    /// <summary>Reads the formulas that drive the inputs of the design's own model.</summary>
    InputFormulas ReadInputs(Entry formulas);

    /// <summary>Whether the sensors can take a vehicle that is no agent for the one ahead.</summary>
    bool SeesStrangers { get; }

    /// <summary>Reads which sensors and outputs a fault acts on, and names them in its label.</summary>
    Fault ChooseSensors(Fault fault, Section table);
}
