using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>Where an observer wants the values of one source, and how it reads the formats that name their own.</summary>
internal interface ISampleLayout
{
    /// <summary>For each CSV column after the time, its place in <see cref="TimedSample.Values"/>.</summary>
    /// <exception cref="NodeSetupException">The source needs a map, or another option.</exception>
    IReadOnlyList<int> CsvPlaces { get; }

    /// <summary>The numbers of columns that a CSV line without a map may have, with its time.</summary>
    IReadOnlyList<int> CsvLengths { get; }

    /// <summary>Whether samples go by their stamps under the system clock too, unless the source says otherwise.</summary>
    bool UsesStamps { get; }

    TimedSample CreateSample();

    /// <summary>The place of a map's target, such as <c>y.position</c>.</summary>
    /// <exception cref="NodeSetupException">There is no such target.</exception>
    int PlaceOf(string target);

    /// <summary>What an NMEA source feeds, given the user's map, which may be empty.</summary>
    IReadOnlyList<Mapping> NmeaMap(IReadOnlyList<Mapping> given);

    SampleParser CreateJsonParser();

    SampleParser CreateFrameParser();
}
