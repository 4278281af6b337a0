using System.Text.Json;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman;

internal static class KalmanDesignFile
{
    public static string ToJson(KalmanDesign design) =>
        DesignFile.Text(2, design.Spec.Name, MethodChoice.Kalman, JsonElement.Parse("{}"), KalmanSpecWriter.Write(design.Spec));

    public static KalmanDesign Read(Section root, string text) => new(KalmanSpecReader.Read(root.Required("spec").AsSection()));
}
