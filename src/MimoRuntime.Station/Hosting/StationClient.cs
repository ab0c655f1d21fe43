using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json;
using Microsoft.AspNetCore.Mvc;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Station;

/// <summary>The station's HTTP API as the command line reaches it. What an endpoint threw is thrown again here.</summary>
internal sealed class StationClient(RuntimeSettings settings) : IDisposable
{
    public const string UserHeader = "Mimo-User";

    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        UseProxy = false,
        ConnectCallback = (_, cancel) => ConnectAsync(settings.DataFolder, cancel),
    })
    {
        BaseAddress = new Uri("http://localhost/"),
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { { UserHeader, Uri.EscapeDataString(Environment.UserName) } },
    };

    public Task<T> GetAsync<T>(string path, CancellationToken cancel) => SendAsync<T>(HttpMethod.Get, path, null, cancel);

    public async Task<T> SendAsync<T>(HttpMethod method, string path, object? body, CancellationToken cancel) =>
        JsonSerializer.Deserialize<T>(await SendAsync(method, path, body, cancel), RuntimeJson.Public)!;

    /// <summary>Sends the body as JSON, and returns the answer's text.</summary>
    public async Task<string> SendAsync(HttpMethod method, string path, object? body, CancellationToken cancel)
    {
        using var request = new HttpRequestMessage(method, path);
        request.Content = body is null ? null : JsonContent.Create(body, body.GetType(), options: RuntimeJson.Public);
        try
        {
            using var response = await http.SendAsync(request, cancel);
            var text = await response.Content.ReadAsStringAsync(cancel);
            if (response.IsSuccessStatusCode)
            {
                return text;
            }

            var message = text.StartsWith('{') ? JsonSerializer.Deserialize<ProblemDetails>(text)?.Detail : null;
            message ??= $"The station answered {(int)response.StatusCode}.";
            throw response.StatusCode is HttpStatusCode.BadRequest or HttpStatusCode.NotFound
                ? new BadInputException(message)
                : new JobFailedException(message);
        }
        catch (HttpRequestException error)
        {
            throw new JobFailedException($"The station does not answer. Is \"mimo run {settings.FilePath}\" running, as this user?", error);
        }
    }

    public void Dispose() => http.Dispose();

    private static async ValueTask<Stream> ConnectAsync(string dataFolder, CancellationToken cancel)
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            await socket.ConnectAsync(SocketListener.EndPoint(dataFolder), cancel);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
