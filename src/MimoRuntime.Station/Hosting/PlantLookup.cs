using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Station;

internal static class PlantLookup
{
    public static PlantSettings PlantNamed(this RuntimeSettings settings, string name) =>
        settings.Plants.FirstOrDefault(plant => plant.Name == name) ?? throw new BadInputException(
            $"There is no plant \"{name}\". "
            + $"The configuration has {string.Join(", ", settings.Plants.Take(10).Select(plant => plant.Name))}.");

    /// <summary>Answers 404 on every route whose <c>{plant}</c> is unknown.</summary>
    public static ValueTask<object?> RequireKnownPlant(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        try
        {
            if (context.HttpContext.GetRouteValue("plant") is string name)
            {
                context.HttpContext.RequestServices.GetRequiredService<RuntimeSettings>().PlantNamed(name);
            }
        }
        catch (BadInputException unknown)
        {
            throw new BadHttpRequestException(unknown.Message, StatusCodes.Status404NotFound);
        }

        return next(context);
    }
}
