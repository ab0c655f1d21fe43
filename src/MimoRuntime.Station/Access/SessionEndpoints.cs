using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using MimoRuntime.Configuration;
using MimoRuntime.Models;
using MimoRuntime.Station.History;

namespace MimoRuntime.Station.Access;

/// <summary>Logging a browser in and out.</summary>
internal static class SessionEndpoints
{
    public static void MapSession(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/login", FollowLinkAsync).AllowAnonymous().WithSummary("Spends a one-time link, and goes to the page.");
        routes.MapGet("/api/session", Describe).AllowAnonymous().WithSummary("Who the caller is.");
        routes.MapPost("/api/session", LogInAsync).AllowAnonymous().RequireRateLimiting(AccessRules.PasswordAttempts)
            .WithSummary("Logs in with a password, and sets a cookie.");
        routes.MapDelete("/api/session", LogOutAsync).Needs(Role.Viewer).WithSummary("Logs out.");
        routes.MapPut("/api/session/password", ChangePasswordAsync).Needs(Role.Viewer).RequireRateLimiting(AccessRules.PasswordAttempts)
            .WithSummary("Sets the password of the user who is logged in.");
    }

    private static Session Describe(ClaimsPrincipal caller, UserStore users, RuntimeSettings settings) => new(
        caller.Identity?.Name,
        Caller.RoleOf(caller),
        caller.Identity?.Name is { } name && users.Find(name) is { HasPassword: true },
        AccessRules.ReadsAreOpen(settings) || Caller.RoleOf(caller) is not null);

    private static async Task<IResult> FollowLinkAsync(string? link, HttpContext context, UserStore users, AuditTrail audit)
    {
        if (link is not null && users.RedeemLink(link) is { } user)
        {
            await SignInAsync(context, user, audit, "logged in by a one-time link");
            return Results.Redirect("/");
        }

        return Results.Redirect(Caller.RoleOf(context.User) is not null ? "/" : link is null ? "/#/login" : "/#/login/spent");
    }

    private static async Task<IResult> LogInAsync(Login login, HttpContext context, UserStore users, AuditTrail audit)
    {
        if (users.CheckPassword(login.Name ?? "", login.Password ?? "") is not { } user)
        {
            // A name that is no user's stays out of the record: it is often a password in the wrong field.
            var known = users.Find(login.Name ?? "")?.Name;
            audit.Add(
                "user", null, known, $"A login as {known ?? "an unknown user"} from {context.Connection.RemoteIpAddress} failed.", null);
            return Results.Problem("The name or the password is wrong.", statusCode: StatusCodes.Status401Unauthorized);
        }

        await SignInAsync(context, user, audit, "logged in");
        return Results.NoContent();
    }

    private static async Task<IResult> LogOutAsync(HttpContext context, AuditTrail audit)
    {
        audit.Add("user", null, context.User.Identity?.Name, $"{context.User.Identity?.Name} logged out.", context.User.Actor());
        await context.SignOutAsync(AccessRules.CookieScheme);
        return Results.NoContent();
    }

    private static async Task<IResult> ChangePasswordAsync(PasswordChange change, HttpContext context, UserStore users, AuditTrail audit)
    {
        // A token that could set a password would outlive its own revocation.
        if (context.User.Identity is not { AuthenticationType: AccessRules.CookieScheme, Name: { } name })
        {
            return Results.Problem(
                "Set passwords on the page, or with \"mimo user password\".", statusCode: StatusCodes.Status403Forbidden);
        }

        if (users.Get(name).HasPassword && users.CheckPassword(name, change.Current ?? "") is null)
        {
            throw new BadInputException("The current password is wrong.");
        }

        users.SetPassword(name, change.Password ?? "");
        await SignInAsync(context, users.Get(name), audit, "set a new password");
        return Results.NoContent();
    }

    private static Task SignInAsync(HttpContext context, User user, AuditTrail audit, string what)
    {
        var caller = Caller.From(user, AccessRules.CookieScheme);
        audit.Add("user", null, user.Name, $"{user.Name} {what} from {context.Connection.RemoteIpAddress}.", caller.Actor());
        return context.SignInAsync(AccessRules.CookieScheme, caller);
    }

    internal sealed record Session(string? Name, Role? Role, bool HasPassword, bool MayRead);

    internal sealed record Login(string? Name, string? Password);

    internal sealed record PasswordChange(string? Password, string? Current = null);
}
