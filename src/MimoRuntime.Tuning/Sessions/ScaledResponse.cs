using MimoRuntime.Design;
using MimoRuntime.Models;

namespace MimoRuntime.Tuning;

/// <summary>A controller on the identified model, as sampled, with each measurement counted in shares of its limits.</summary>
/// <param name="Analysis">The verdict and the margins.</param>
/// <param name="Steps">The response to a step in each setpoint in turn; null if the loop is unstable.</param>
internal sealed record ScaledResponse(ClosedLoopAnalysis Analysis, TimeResponse? Steps)
{
    public static ScaledResponse Of(PlantModel model, Controller controller, TestedPlant plant)
    {
        var scales = plant.Scales();
        model = scales.Scaled(model);
        controller = scales.Scaled(controller);
        var analysis = ClosedLoop.Analyze(model, controller, plant.Scan);
        return new(analysis, analysis.Stable ? TimeResponse.Of(model, controller, StepScenario.Of(model), plant.Scan) : null);
    }
}
