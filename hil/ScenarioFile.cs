using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil.Observers;
using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil;

/// <summary>Opens a scenario, in TOML or JSON, together with its design.</summary>
internal static class ScenarioFile
{
    /// <summary>Loads the design that the scenario names, or designs its spec.</summary>
    public static Scenario Load(string path, Action<string>? progress = null) =>
        Parse(InputFile.ReadText(path), path, null, progress);

    /// <param name="text">The scenario.</param>
    /// <param name="file">Its name in messages, from whose folder its paths start.</param>
    /// <param name="design">Takes the place of the design that it names.</param>
    /// <param name="progress">Told of the designer's steps.</param>
    public static Scenario Parse(string text, string file, ObserverDesign? design = null, Action<string>? progress = null)
    {
        var root = ScenarioReader.Open(text, file);
        string[] designFile = design is null ? [ScenarioTerms.FileOf(root.Required("design"))] : [];
        design ??= ObserverDesign.Load(designFile[0], progress);
        return ScenarioReader.Read(root, [file, .. designFile], ObserverKinds.TermsOf(design));
    }
}
