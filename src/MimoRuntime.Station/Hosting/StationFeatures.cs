using MimoRuntime.Configuration;

namespace MimoRuntime.Station;

/// <summary>What the station is made of.</summary>
internal static class StationFeatures
{
    public static void Add(IServiceCollection services, RuntimeSettings settings)
    {
    }

    public static void Map(IEndpointRouteBuilder routes)
    {
    }
}
