using System.Security.Claims;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Station.Live;

internal static class ReloadEndpoints
{
    public static void MapReload(this IEndpointRouteBuilder routes) => routes
        .MapPost("/api/reload", (ReloadBody? body, IRuntime runtime, ClaimsPrincipal caller) => runtime is IEngineControl engine
            ? engine.Reload(body?.DryRun == true, caller.Actor())
            : throw new JobFailedException("This runtime was not started from a file, so it cannot reload one."))
        .WithSummary("Applies the edited configuration, and lists the changes. The station then starts afresh, which takes a moment.");

    internal sealed record ReloadBody(bool DryRun = false);
}
