namespace MimoRuntime.Models;

/// <summary>The method and options that a controller was designed with. Times are in the controller's unit.</summary>
/// <param name="Method">The method's name, as <c>mimo design --method</c> takes it.</param>
public sealed record ControllerOrigin(string Method)
{
    /// <summary>λ of each loop; for the two-degree-of-freedom structure, λc.</summary>
    public IReadOnlyList<double>? Lambda { get; init; }

    /// <summary>λf of each loop of the two-degree-of-freedom structure.</summary>
    public IReadOnlyList<double>? LambdaLoad { get; init; }

    /// <summary>The method's other options that are no times, by the names of their flags: <c>form</c> → <c>pid</c>.</summary>
    public IReadOnlyDictionary<string, string> Options { get; init; } = new Dictionary<string, string>();

    internal ControllerOrigin ScaleTime(double factor) => this with
    {
        Lambda = Lambda?.Select(lambda => lambda * factor).ToArray(),
        LambdaLoad = LambdaLoad?.Select(lambda => lambda * factor).ToArray(),
    };
}
