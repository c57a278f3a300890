package main

import (
	"context"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"github.com/onramp/onramp"
)

// traceSteps returns an observer that makes a span of each step within a trace. A
// step is observed once it is over, so the span is given both its times.
func traceSteps(tracer trace.Tracer) func(context.Context, onramp.Observation) {
	return func(ctx context.Context, o onramp.Observation) {
		if !trace.SpanContextFromContext(ctx).IsValid() {
			return // upkeep, which belongs to no request
		}
		ended := time.Now()
		_, span := tracer.Start(ctx, string(o.Type)+" "+o.Name, trace.WithTimestamp(ended.Add(-o.Duration)),
			trace.WithAttributes(attribute.StringSlice("onramp.resources", o.Resources)))
		if o.Err != nil {
			span.SetStatus(codes.Error, "") // the log has the text, which may name a customer
		}
		span.End(trace.WithTimestamp(ended))
	}
}

// traceparent is an onramp.Propagator that stores the W3C header of that name.
type traceparent struct{}

func (traceparent) Inject(ctx context.Context) string {
	carrier := propagation.MapCarrier{}
	propagation.TraceContext{}.Inject(ctx, carrier)
	return carrier.Get("traceparent")
}

func (traceparent) Extract(ctx context.Context, header string) context.Context {
	return propagation.TraceContext{}.Extract(ctx, propagation.MapCarrier{"traceparent": header})
}
