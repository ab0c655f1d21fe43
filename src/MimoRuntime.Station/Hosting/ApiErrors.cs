using System.Data.Common;
using System.Net.Sockets;
using System.Text.Json;
using MimoRuntime.Models;

namespace MimoRuntime.Station;

/// <summary>Turns every failure into an RFC 9457 problem whose <c>detail</c> is a sentence for the user.</summary>
internal sealed class ApiErrors(RequestDelegate next, Serilog.ILogger log)
{
    private static readonly Dictionary<string, string> Keys = new()
    {
        ["--gain-margin"] = "gainMargin",
        ["--phase-margin"] = "phaseMargin",
        ["--max-time"] = "maxSeconds",
        ["--lambda"] = "lambda",
        ["--gamma"] = "gamma",
    };

    public static Task Write(HttpContext context, int status, string message)
    {
        if (status == StatusCodes.Status401Unauthorized)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
        }

        return Results.Problem(message, statusCode: status).ExecuteAsync(context);
    }

    public async Task InvokeAsync(HttpContext context)
    {
        try
        {
            await next(context);
            if (!context.Response.HasStarted && context.Response.StatusCode >= 400)
            {
                await Write(context, context.Response.StatusCode, Explain(context.Response.StatusCode));
            }
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            var (status, message) = Classify(error);
            if (status == StatusCodes.Status500InternalServerError)
            {
                log.Error(error, "{Method} {Path} failed", context.Request.Method, context.Request.Path);
            }

            await Write(context, status, message);
        }
    }

    private static (int Status, string Message) Classify(Exception error) => error switch
    {
        BadInputException => (StatusCodes.Status400BadRequest, WithKeyForFlag(error.Message)),
        JobFailedException { InnerException: IOException or SocketException or DbException } =>
            (StatusCodes.Status503ServiceUnavailable, error.Message),
        DbException => (StatusCodes.Status503ServiceUnavailable, $"History cannot be read: {error.Message}"),
        JobFailedException => (StatusCodes.Status409Conflict, error.Message),
        BadHttpRequestException { InnerException: JsonException json } => (StatusCodes.Status400BadRequest,
            $"The JSON does not suit this route, at {json.Path ?? "$"}: a key is unknown or missing, or its value is not allowed. "
            + "See /api/openapi.json."),
        BadHttpRequestException { StatusCode: StatusCodes.Status400BadRequest or StatusCodes.Status404NotFound } bad =>
            (bad.StatusCode, error.Message),
        BadHttpRequestException bad => (bad.StatusCode, Explain(bad.StatusCode)),
        _ => (StatusCodes.Status500InternalServerError, "The station failed. Its log has the cause."),
    };

    /// <summary>The checks are shared with the command line, and begin with its flag.</summary>
    private static string WithKeyForFlag(string message) =>
        message.Split(' ', 2) is [var flag, var rest] && Keys.TryGetValue(flag, out var key) ? $"\"{key}\" {rest}" : message;

    private static string Explain(int status) => status switch
    {
        StatusCodes.Status401Unauthorized => "Log in, or send a token as \"Authorization: Bearer TOKEN\".",
        StatusCodes.Status403Forbidden => "Your role does not allow this.",
        StatusCodes.Status413PayloadTooLarge => $"The body is over {StationHost.LargestBody / 1024} KB.",
        StatusCodes.Status415UnsupportedMediaType => "Send the body with \"Content-Type: application/json\".",
        StatusCodes.Status429TooManyRequests => "Too many attempts. Wait a minute.",
        _ => "The station has no such route or item. See /api/openapi.json.",
    };
}
