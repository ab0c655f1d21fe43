namespace MimoRuntime.Engine;

/// <summary>Marks a method that the scan's code names, but that only other threads ever run. <see cref="ScanCode"/> stops there.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class NotInScanAttribute : Attribute;
