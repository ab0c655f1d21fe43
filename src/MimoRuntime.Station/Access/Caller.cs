using System.Security.Claims;
using MimoRuntime.Station.Access;

namespace MimoRuntime.Station;

/// <summary>Who is behind a request.</summary>
internal static class Caller
{
    public const string StampClaim = "stamp";

    /// <summary>For the audit trail: "shift (web)", "historian (token)", "root (command line)".</summary>
    public static string Actor(this ClaimsPrincipal caller) => $"{caller.Identity?.Name} ({caller.Identity?.AuthenticationType})";

    /// <summary>Null without a login.</summary>
    public static Role? RoleOf(ClaimsPrincipal caller) =>
        Enum.TryParse<Role>(caller.FindFirstValue(ClaimTypes.Role), out var role) ? role : null;

    public static ClaimsPrincipal From(User user, string scheme) => new(new ClaimsIdentity(
        [new Claim(ClaimTypes.Name, user.Name), new Claim(ClaimTypes.Role, user.Role.ToString()), new Claim(StampClaim, user.Stamp)],
        scheme));
}
